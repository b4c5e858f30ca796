using Positioner.Controller.Collection;
using Positioner.Controller.Mqtt;
using Positioner.Controller.Storage;
using Positioner.Pointing;
using static Positioner.TestSupport.MadeUpOrbits;

namespace Positioner.Controller.Tests.Patterns;

public class PassMessageReaderTests
{
    private const string Topic = "positioner/roof/pass/samples";
    private static readonly PassBatch Batch = new(
        new("roof", "p1", Low.Name, Site, Low, 2200, 3),
        4,
        [new(Epoch, -80.5, new(1, 2), new(3, 4), 900), new(Epoch, null, new(5, 6), new(7, 8), 901)]
    );

    [Fact]
    public void What_a_station_sends_reads_back_whole()
    {
        var batch = (PassBatch)PassMessageReader.Read(Topic, PassMessages.Samples(Batch));

        Assert.Equal((Batch.Header, Batch.Seq), (batch.Header, batch.Seq));
        Assert.Equal(Batch.Samples, batch.Samples);
        Assert.Equal(
            PassSummary.Of(Batch),
            PassMessageReader.Read("positioner/roof/pass/summary", PassMessages.Summary(PassSummary.Of(Batch)))
        );
    }

    [Fact]
    public void Mutated_and_oversized_messages_are_read_or_refused()
    {
        var random = new Random(5);
        var errors = Enumerable
            .Range(0, 5000)
            .Select(_ =>
            {
                byte[] payload = PassMessages.Samples(Batch);
                payload[random.Next(payload.Length)] = random.Next(2) == 0 ? (byte)random.Next(256) : "9e-[{\"\\"u8[random.Next(7)];
                return Record.Exception(() => PassMessageReader.Read(Topic, payload));
            })
            .OfType<Exception>()
            .ToList();

        Assert.InRange(errors.Count, 1000, 4999);
        Assert.All(errors, error => Assert.IsType<BadInputException>(error));
        Assert.Contains(
            "limit",
            Assert.Throws<BadInputException>(() => PassMessageReader.Read(Topic, new byte[PassMessageReader.MaxBytes + 1])).Message
        );
    }
}
