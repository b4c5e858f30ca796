using Positioner.Pointing.Geometry;
using Positioner.Pointing.Targets;

namespace Positioner.TestSupport;

/// <summary>What the manual says that a station should be doing, worked out from its obeyed commands alone.</summary>
internal sealed class Expectation
{
    private readonly Duty? _own;
    private Duty? _interrupted;

    /// <param name="own">The target of its schedule or of <c>[track]</c>.</param>
    public Expectation(ITarget? own)
    {
        _own = own is null ? null : new(Target: own);
        Now = _own ?? Duty.Stand;
    }

    public Duty Now { get; private set; }

    private bool IsMovingByHand => Now.Moves && !ReferenceEquals(Now, _own);

    public void Order(Duty duty)
    {
        _interrupted =
            !duty.IsStop ? null
            : Now.Moves ? Now
            : _interrupted;
        Now = duty;
    }

    public void Resume() => Order(_own ?? _interrupted!);

    public void Home(bool wasHomed)
    {
        if (wasHomed && IsMovingByHand)
        {
            Order(Duty.Park);
        }
    }

    public void PressEmergencyStop()
    {
        if (IsMovingByHand)
        {
            Order(Duty.Stop);
        }
    }

    public void Restart() => _interrupted = null;
}

internal sealed record Duty(ITarget? Target = null, SkyDirection? Direction = null, bool IsPark = false, bool IsStop = false)
{
    public static Duty Stand { get; } = new();

    public static Duty Stop { get; } = new(IsStop: true);

    public static Duty Park { get; } = new(IsPark: true);

    public bool Moves => Target is not null || Direction is not null || IsPark;
}
