using Spectre.Console;
using static Spsa.Rx.Sweeps.PlainText;

namespace Spsa.Rx.Runner;

/// <summary>Results go to standard output; progress and messages to standard error.</summary>
internal static class Terminal
{
    public static void Say(string message)
    {
        var lines = Spelling.WithoutSecrets(message).Split('\n').Select(Printable);
        Console.Error.WriteLine(string.Join('\n', lines));
    }

    public static void SayIf(bool so, string message)
    {
        if (so)
        {
            Say(message);
        }
    }

    public static int Refuse(IEnumerable<Complaint> complaints)
    {
        var all = complaints.ToList();
        foreach (var complaint in all.Take(Limits.ComplaintsShown))
        {
            Say(Printable(complaint.ToString()));
        }

        if (all.Count > Limits.ComplaintsShown)
        {
            Say("There are more. Mend these first.");
        }

        return ExitStatus.BadInput;
    }

    /// <summary>Prints a command's result, for machines or for people.</summary>
    public static void Result(
        bool json, Func<System.Text.Json.Nodes.JsonObject> toJson, IEnumerable<TextTable> tables, string? summary = null)
    {
        try
        {
            if (json)
            {
                JsonOutput.Print(toJson());
                return;
            }

            tables.ToList().ForEach(Print);
            Console.Write(summary is null ? "" : summary + Environment.NewLine);
        }
        catch (Exception error) when (WriteFailure.Is(error))
        {
            throw new IOException($"Standard output could not be written. {WriteFailure.Explain(error)}", error);
        }
    }

    private static void Print(TextTable grid)
    {
        var table = new Table().Border(TableBorder.Simple);
        foreach (var heading in grid.Headings)
        {
            table.AddColumn(new TableColumn(new Text(Printable(heading))));
        }

        foreach (var row in grid.Rows)
        {
            table.AddRow(row.Select(cell => new Text(Printable(cell))));
        }

        var console = AnsiConsole.Create(new());
        if (Console.IsOutputRedirected)
        {
            console.Profile.Width = 400;
        }

        console.Write(table);
    }

    /// <summary>Runs work that reports the share done and a caption, with a bar and the time left when on a terminal.</summary>
    public static Task<T> WithProgress<T>(Func<Action<double, string>, Task<T>> work) => Console.IsErrorRedirected
        ? work((_, _) => { })
        : AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(Console.Error) })
            .Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn())
            .StartAsync(context =>
            {
                var bar = context.AddTask("Starting", maxValue: 1);
                return work((share, caption) => (bar.Value, bar.Description) = (share, Markup.Escape(Printable(caption))));
            });
}
