using System.Diagnostics;

namespace Spsa.Rx.EndToEnd;

/// <summary>A test's own folder and processes, which go when it ends.</summary>
public abstract class Workspace : IDisposable
{
    private readonly List<Child> children = [];

    protected static string Repository { get; } = FindRepository(AppContext.BaseDirectory);

    protected static string Tool { get; } = Path.Combine(AppContext.BaseDirectory, "spsa.dll");

    protected string Folder { get; } = Directory.CreateTempSubdirectory("spsa é ").FullName;

    /// <summary>What the processes started from now on get in their environment.</summary>
    protected Dictionary<string, string> Variables { get; } = [];

    public void Dispose()
    {
        children.ForEach(child => child.Dispose());
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static string Example(string name) => Path.Combine(Repository, "examples", name);

    protected static void NeedsUnix() => Skip.If(OperatingSystem.IsWindows(), "This test needs Unix signals and /bin/sh.");

    /// <summary>The path of a program that the test needs. Without it the test is skipped, but in CI it fails.</summary>
    protected static string Installed(string program)
    {
        NeedsUnix();
        var folders = $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin".Split(':');
        var path = folders.Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);
        Assert.False(path is null && Environment.GetEnvironmentVariable("CI") is not null, $"{program} is not installed.");
        Skip.If(path is null, $"{program} is not installed. On Debian: apt-get install {program}");
        return path;
    }

    /// <summary>Waits for something that another process will do.</summary>
    protected static void Until(Func<bool> happened)
    {
        var waited = Stopwatch.StartNew();
        while (!happened())
        {
            Assert.True(waited.Elapsed < Child.Patience, "What the test waited for did not happen.");
            Thread.Sleep(10);
        }
    }

    protected int Lines(string name) => Read(name).Count(letter => letter == '\n');

    protected string Write(string name, string text)
    {
        File.WriteAllText(Path.Combine(Folder, name), text);
        return name;
    }

    protected string Read(string name)
    {
        var file = File.Open(Path.Combine(Folder, name), FileMode.OpenOrCreate, FileAccess.Read, FileShare.ReadWrite);
        using var reader = new StreamReader(file);
        return reader.ReadToEnd();
    }

    protected Child Launch(string program, params string[] arguments)
    {
        children.Add(new(program, arguments, Folder, Variables));
        return children[^1];
    }

    protected Child Start(params string[] arguments) => Launch("dotnet", [Tool, .. arguments]);

    protected Child Spsa(params string[] arguments) => Start(arguments).Wait();

    private static string FindRepository(string folder) =>
        File.Exists(Path.Combine(folder, "Spsa.Rx.sln")) ? folder : FindRepository(Path.GetDirectoryName(folder)!);
}
