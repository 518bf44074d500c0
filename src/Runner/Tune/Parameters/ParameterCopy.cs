namespace Spsa.Rx.Runner;

/// <summary>A parameter file as it was read, kept with the results in case a program writes over it.</summary>
/// <remarks>A copy is never replaced. Other contents under the same name get a number: config.json, config.2.json.</remarks>
internal sealed class ParameterCopy
{
    private const string Subfolder = "params";

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly string original;
    private readonly string results;
    private readonly Action<string> say;
    private readonly byte[] contents;
    private readonly bool isPipe;

    /// <summary>Makes the copy, unless it is there.</summary>
    public ParameterCopy(TextFile source, string results, Action<string> say)
    {
        original = source.Name;
        this.results = results;
        this.say = say;
        var bytes = Read(original);
        var isAsRead = bytes is not null && TextFile.Decode(original, bytes, _ => { }).Exists(now => now == source);
        contents = isAsRead ? bytes! : System.Text.Encoding.UTF8.GetBytes(source.Text);
        isPipe = bytes is null;
        Location = Keep();
    }

    /// <summary>The copy's path, or null if it could not be written.</summary>
    public string? Location { get; private set; }

    /// <summary>Whether the file was seen to differ from its copy.</summary>
    public bool HasChanged { get; private set; }

    /// <summary>Where to find a file as an earlier run read it, or null if it has not changed since.</summary>
    public static string? Hint(string original, string results) =>
        Places(original, results).TakeWhile(File.Exists).Reverse().ToList() is [_, ..] copies
        && !copies.Exists(copy => Read(copy) is { } bytes && Holds(original, bytes))
            ? $"{original}: An earlier run read other contents from a file of this name. They are kept in {copies[0]}."
            : null;

    /// <summary>Looks at the file now and then, until it is told to stop.</summary>
    public async Task Watch(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            await Task.Delay(Interval, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            Check(File.Exists(original) ? "changed during the run" : "vanished during the run");
        }
    }

    /// <summary>Says, once, that the file is no longer what was read.</summary>
    /// <param name="what">What has then happened to it.</param>
    public void Check(string what)
    {
        if (isPipe || HasChanged || Holds(original, contents))
        {
            return;
        }

        HasChanged = true;

        // Whatever took the file may have taken its copy too.
        Location = Keep();
        say($"{original}: The parameter file {what}." + (Location is null ? "" : $" It is kept as it was read, in {Location}."));
    }

    private static IEnumerable<string> Places(string original, string results) =>
        from number in Enumerable.Range(1, int.MaxValue)
        let mark = number == 1 ? "" : $".{number}"
        select Path.Combine(results, Subfolder, Path.GetFileNameWithoutExtension(original) + mark + Path.GetExtension(original));

    // A pipe has no length, and to open it again might wait for ever.
    private static byte[]? Read(string path) =>
        FileIdentity.Find(path) is { Length: > 0 } ? TextFile.ReadBytes(path).SuccessToSeq().FirstOrDefault() : null;

    private static bool Holds(string path, byte[] bytes) => Read(path) is { } found && found.AsSpan().SequenceEqual(bytes);

    private string? Keep()
    {
        bool IsCopy(string place) => Holds(place, contents) && !FileIdentity.Same(place, original);
        var path = Places(original, results).First(place => !Path.Exists(place) || IsCopy(place));
        try
        {
            Directory.CreateDirectory(Path.Combine(results, Subfolder));
            return File.Exists(path) ? path : WholeFile.Write(path, file => file.BaseStream.Write(contents));
        }
        catch (Exception error) when (WriteFailure.Is(error))
        {
            say($"{original}: The parameter file has no copy. {error.Message}");
            return null;
        }
    }
}
