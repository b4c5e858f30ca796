using System.Text;
using Positioner.Controller.Files;

namespace Positioner.Controller.State;

/// <summary>Where a station's small files are kept. Each member may throw what the file system does.</summary>
internal interface IShelf
{
    /// <summary>The file, as a message should name it.</summary>
    string PathOf(string name);

    bool Has(string name);

    string Read(string name);

    /// <summary>A power cut leaves the old file or the new one, never a part.</summary>
    void Write(string name, byte[] bytes);

    void Copy(string name, string copyName);

    void Delete(string name);
}

internal sealed class FolderShelf(string folder) : IShelf
{
    private const int MaxBytes = 4 * TextFile.Mebibyte;

    public string PathOf(string name) => Path.Combine(folder, name);

    public bool Has(string name) => File.Exists(PathOf(name));

    public string Read(string name) => TextFile.Read(PathOf(name), MaxBytes);

    public void Write(string name, byte[] bytes) => WholeFile.Write(PathOf(name), bytes);

    public void Copy(string name, string copyName) => File.Copy(PathOf(name), PathOf(copyName), overwrite: true);

    public void Delete(string name) => WholeFile.Delete(PathOf(name));
}

/// <summary>For a simulation, which restarts from what was stored but leaves nothing behind.</summary>
internal sealed class MemoryShelf : IShelf
{
    private readonly Dictionary<string, byte[]> _files = [];

    public string PathOf(string name) => name;

    public bool Has(string name) => _files.ContainsKey(name);

    public string Read(string name) => Encoding.UTF8.GetString(_files[name]);

    public void Write(string name, byte[] bytes) => _files[name] = bytes;

    public void Copy(string name, string copyName) => _files[copyName] = _files[name];

    public void Delete(string name) => _files.Remove(name);
}
