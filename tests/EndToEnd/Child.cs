using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;

namespace Spsa.Rx.EndToEnd;

/// <summary>A process that a test started. It runs in a German locale, where a decimal point is easily misread.</summary>
public sealed class Child : IDisposable
{
    private readonly Process process;
    private readonly StringBuilder output = new();
    private readonly StringBuilder errors = new();

    public Child(string program, IEnumerable<string> arguments, string folder, Dictionary<string, string> variables)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,

            // Most children spend their short lives being compiled, and the last two settings make that cheaper.
            Environment = { ["LANG"] = "de_DE.UTF-8", ["DOTNET_TieredPGO"] = "0", ["DOTNET_EnableWriteXorExecute"] = "0" },
        };
        variables.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
        process = Process.Start(start)!;
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(errors, line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public static TimeSpan Patience { get; } = TimeSpan.FromMinutes(3);

    public int Status => process.ExitCode;

    public bool HasExited => process.HasExited;

    public string Output => Text(output);

    public string Errors => Text(errors);

    /// <summary>What a successful command printed under --json.</summary>
    public JsonNode Json => Ends(0).Parsed;

    public JsonNode Parsed => JsonNode.Parse(Output)!;

    public Child Wait()
    {
        Assert.True(process.WaitForExit(Patience), $"The process did not end. {Errors}");
        process.WaitForExit();
        Assert.DoesNotContain("   at ", Errors);
        return this;
    }

    public Child Ends(int status)
    {
        Assert.True(Wait().Status == status, $"Exit status {Status}, not {status}.\n{Output}\n{Errors}");
        return this;
    }

    public Child Signal(string name)
    {
        using var kill = Process.Start("/bin/sh", ["-c", $"kill -{name} {process.Id}"]);
        kill.WaitForExit();
        return this;
    }

    /// <summary>SIGKILL, to this process alone.</summary>
    public void Kill()
    {
        process.Kill();
        process.WaitForExit(Patience);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit(Patience);
        process.Dispose();
    }

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
        {
            text.Append(line).Append(line is null ? "" : "\n");
        }
    }

    private static string Text(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
