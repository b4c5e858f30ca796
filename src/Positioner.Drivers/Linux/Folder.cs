using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Positioner.Drivers.Linux;

public static class Folder
{
    private const int ReadOnlyCloseOnExec = 0x80000;

    /// <summary>Makes a rename or a deletion in a folder outlast a power cut. .NET cannot open a folder by itself.</summary>
    /// <exception cref="IOException">The folder could not be written to its disk.</exception>
    public static void Sync(string path)
    {
        if (!OperatingSystem.IsLinux())
        {
            return;
        }

        int descriptor = Libc.Open(path, ReadOnlyCloseOnExec);
        if (descriptor < 0)
        {
            throw new IOException($"{path} cannot be opened: {Marshal.GetLastPInvokeErrorMessage()}");
        }

        using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
        RandomAccess.FlushToDisk(handle);
    }
}
