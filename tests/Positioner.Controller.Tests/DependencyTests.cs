using System.Reflection;
using Positioner.Drivers;
using Positioner.Pointing;

namespace Positioner.Controller.Tests;

public class DependencyTests
{
    [Fact]
    public void Dependencies_run_one_way()
    {
        Assert.Empty(OurReferences(typeof(BadInputException).Assembly));
        Assert.Equal(["Positioner.Pointing"], OurReferences(typeof(DeviceException).Assembly));
    }

    [Fact]
    public void The_mathematics_touches_no_hardware_socket_file_thread_or_clock()
    {
        using var image = new System.Reflection.PortableExecutable.PEReader(File.OpenRead(typeof(BadInputException).Assembly.Location));
        var metadata = System.Reflection.Metadata.PEReaderExtensions.GetMetadataReader(image);
        var types = metadata
            .TypeReferences.Select(metadata.GetTypeReference)
            .Select(t => $"{metadata.GetString(t.Namespace)}.{metadata.GetString(t.Name)}");
        var members = metadata.MemberReferences.Select(m => metadata.GetString(metadata.GetMemberReference(m).Name));
        string[] banned =
        [
            "System.Net.",
            "System.Device.",
            "System.IO.File",
            "System.IO.Directory",
            "System.IO.Ports",
            "System.Threading.Thread",
            "System.Threading.Tasks.",
            "System.Linq.Parallel",
            "System.Diagnostics.Stopwatch",
            "System.TimeProvider",
            "System.Console",
        ];

        Assert.DoesNotContain(types, type => banned.Any(prefix => type.StartsWith(prefix, StringComparison.Ordinal)));
        Assert.DoesNotContain(members, name => name is "get_Now" or "get_UtcNow" or "get_TickCount64");
    }

    private static IEnumerable<string?> OurReferences(Assembly assembly) =>
        assembly
            .GetReferencedAssemblies()
            .Select(name => name.Name)
            .Where(name => name!.StartsWith("positioner", StringComparison.OrdinalIgnoreCase));
}
