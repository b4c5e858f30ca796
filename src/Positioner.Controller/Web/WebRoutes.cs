using System.Diagnostics;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Http;
using Positioner.Controller.Control;
using Positioner.Controller.Reporting;
using Positioner.Controller.Serving;
using Positioner.Pointing;

namespace Positioner.Controller.Web;

/// <summary>Finds what answers a request, and keeps any number of readers from crowding out a command.</summary>
internal sealed class WebRoutes(
    WebSettings settings,
    CommandDesk desk,
    StationStatus station,
    StationFacts facts,
    string logPath,
    Action<Exception> failed
) : IDisposable
{
    public const int MostReadsPerSecond = 500,
        MostWaiting = 16;
    private const string CommandPath = "/api/command",
        LogPrefix = "/api/log/";
    private static readonly TimeSpan FloodDelay = TimeSpan.FromSeconds(0.1);
    private readonly Doorkeeper _doorkeeper = new(settings);
    private readonly WebCommands _commands = new(desk);
    private readonly StoredViews _stored = new(logPath, settings.PatternDir ?? Path.Combine(facts.Site.DataDir, "pattern"));
    private readonly FixedWindowRateLimiter _reads = new(new() { PermitLimit = MostReadsPerSecond, Window = TimeSpan.FromSeconds(1) });
    private readonly ConcurrencyLimiter _slowWork = new(new() { PermitLimit = 1, QueueLimit = MostWaiting });
    private readonly ConcurrencyLimiter _downloads = new(new() { PermitLimit = 2, QueueLimit = MostWaiting });

    public async Task ServeAsync(HttpContext context)
    {
        context.Features.Get<Seats.Seat>()?.NoteRequest();
        string path = context.Request.Path.Value ?? "/";

        // Past the limit a request is slowed and not refused, so that one client's flood leaves another's page live.
        var refusal = _doorkeeper.Refusal(context.Request, isPublic: path == "/health" || PageFiles.Has(path));
        if ((refusal is not null || path != CommandPath) && !_reads.AttemptAcquire().IsAcquired)
        {
            await Task.Delay(FloodDelay, context.RequestAborted);
        }

        // A large answer stays in memory until its client has read it, so few are made at once.
        using var download =
            refusal is null && Path.GetExtension(path) is ".csv" or ".png"
                ? await _downloads.AcquireAsync(1, context.RequestAborted)
                : null;
        var response = refusal ?? (download is { IsAcquired: false } ? Response.Busy : await AnswerAsync(context, path));
        await response.SendAsync(context.Response);
    }

    public void Dispose()
    {
        _commands.Dispose();
        _reads.Dispose();
        _slowWork.Dispose();
        _downloads.Dispose();
    }

    private async Task<Response> AnswerAsync(HttpContext context, string path)
    {
        string method = context.Request.Method;
        if (path == CommandPath ? !HttpMethods.IsPost(method) : !HttpMethods.IsGet(method) && !HttpMethods.IsHead(method))
        {
            context.Response.Headers.Allow = path == CommandPath ? "POST" : "GET, HEAD";
            return Response.Error(
                StatusCodes.Status405MethodNotAllowed,
                $"Commands are sent by POST to {CommandPath}. Everything else is read by GET."
            );
        }

        try
        {
            return path switch
            {
                CommandPath => await _commands.AnswerAsync(context),
                "/health" => Monitoring.Health(station),
                _ => Quick(path)
                    ?? (
                        Slow(path, context.Request.Query) is { } work
                            ? await InTurnAsync(work, context.RequestAborted)
                            : Response.Error(
                                StatusCodes.Status404NotFound,
                                "There is nothing at that address. The API is described in docs/web.md."
                            )
                    ),
            };
        }
        catch (BadInputException error)
        {
            return Response.Error(StatusCodes.Status400BadRequest, error.Message);
        }
        catch (Exception error) when (error is not OperationCanceledException && !context.RequestAborted.IsCancellationRequested)
        {
            failed(error);
            return Response.Error(StatusCodes.Status500InternalServerError, $"Internal error: {error.Message}");
        }
    }

    private Response? Quick(string path) =>
        path switch
        {
            "/api/live" => new(StationViews.Live(station, facts)),
            "/api/state" => new(StationReport.State(station.Assess(), facts)),
            "/api/telemetry" => new(StationReport.Telemetry(station.Latest, station)),
            "/api/station" => new(StationViews.Layout(facts, station.Latest.Site)),
            "/api/schedule" => new(StationReport.Schedule(facts.Timetable)),
            "/api/alignment" => new(StationReport.Alignment(facts.Calibrator.Fit)),
            "/metrics" => Monitoring.Metrics(station, facts),
            _ => PageFiles.Find(path),
        };

    private Func<Response>? Slow(string path, IQueryCollection query) =>
        path switch
        {
            "/api/path" => () => new(SkyViews.Path(station.Latest)),
            "/api/satellites" => () => new(SkyViews.Satellites(facts.Navigator.Catalogue, station.Latest, query["q"].ToString())),
            "/api/passes" => () => new(SkyViews.Passes(facts, station.Latest, query["sat"], query["hours"])),
            "/api/log" => _stored.Passes,
            "/api/pattern" => _stored.PatternFacts,
            "/api/pattern.png" => _stored.PatternPicture,
            _ when path.StartsWith(LogPrefix, StringComparison.Ordinal) => () => _stored.Pass(path[LogPrefix.Length..]),
            _ => null,
        };

    private async Task<Response> InTurnAsync(Func<Response> work, CancellationToken aborted)
    {
        var turn = await _slowWork.AcquireAsync(1, aborted);
        long began = Stopwatch.GetTimestamp();
        try
        {
            return turn.IsAcquired ? work() : Response.Busy;
        }
        finally
        {
            // Resting as long as it worked keeps this to half a core.
            _ = Task.Delay(Stopwatch.GetElapsedTime(began), CancellationToken.None)
                .ContinueWith(_ => turn.Dispose(), TaskScheduler.Default);
        }
    }
}
