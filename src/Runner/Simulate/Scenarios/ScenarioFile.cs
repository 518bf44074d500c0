using LanguageExt;

namespace Spsa.Rx.Runner;

/// <summary>A scenario file, every cell of which has been checked.</summary>
/// <remarks>All cells but the last are read again on demand, so that a sweep stays small.</remarks>
internal sealed partial class ScenarioFile
{
    private readonly TomlTable root;
    private readonly ScenarioContext context;
    private readonly List<(int Runs, long Steps)> sizes = [];
    private readonly List<string> dataCounts = [];
    private readonly (int Cell, Scenario Scenario)? last;

    private ScenarioFile(TextFile source, TomlTable root, ScenarioContext context, Complaints complaints)
    {
        Source = source;
        this.root = root;
        this.context = context;
        Sweep = new(root, complaints);
        var values = 0L;
        var unused = new UnusedKeys();
        for (var cell = 0; cell < Sweep.Count && values <= Limits.FinalValues && !complaints.Overflowing; cell++)
        {
            var found = new Complaints();
            var scenario = Read(cell, found);
            complaints.AddAll(found);
            if (scenario is not null)
            {
                unused.Add(scenario.Method, found.Notices);
                dataCounts.AddRange(scenario.AgentList.Data is { } data ? [data.Counts()] : []);
                last = (cell, scenario);
                sizes.Add((scenario.Runs, scenario.Steps));
                values += (long)scenario.Runs * scenario.AgentList.Owners.Count;
            }
        }

        if (values > Limits.FinalValues)
        {
            complaints.Add(
                root.Place,
                $"Cells × runs × variables is over the limit of {Limits.FinalValues:N0}. Split the sweep, or use fewer runs.");
        }

        CheckOverridden(complaints);
        if (complaints.Count > 0)
        {
            // An agent that is cut off may be no more than a misspelling in the data.
            complaints.AddAll(complaints.Notices.Where(notice => notice.IsAssumption));
        }

        Notices = [.. complaints.Notices.Where(unused.Stands).Take(Limits.ComplaintsShown).Select(notice => $"{notice}")];
    }

    public TextFile Source { get; }

    public Sweep Sweep { get; }

    public IReadOnlyList<string> Notices { get; }

    /// <summary>For each data file, a line that says how many agents and rows were read.</summary>
    public IReadOnlyList<string> DataCounts => [.. dataCounts.Distinct()];

    /// <summary>The runs and steps of each cell.</summary>
    public IReadOnlyList<(int Runs, long Steps)> Sizes => sizes;

    /// <summary>The same for files with the same settings, however they were saved or commented.</summary>
    public string Fingerprint => Numbers.Hash(root.ToJson()!.ToJsonString());

    /// <summary>The first data or link file that it names, if any.</summary>
    public TomlText? FirstFile => context.FirstFile;

    public static Validation<Complaint, ScenarioFile> Read(TextFile source) =>
        Read(source, new(Path.GetDirectoryName(source.Name) ?? "", needsObjectives: true));

    public static Validation<Complaint, ScenarioFile> Read(TextFile source, ScenarioContext context) =>
        TomlReader.Read(source, ScenarioHints.All).Bind(root =>
        {
            var complaints = new Complaints();
            var file = new ScenarioFile(source, root, context, complaints);
            return complaints.Or(() => file);
        });

    public Scenario Cell(int cell) => last is var (number, known) && number == cell ? known : Read(cell, new())!;

    private static bool IsOfWrongValue(Complaint complaint) =>
        complaint.Text.Contains(", but must be ", StringComparison.Ordinal)
        || complaint.Text.Contains(" is not a ", StringComparison.Ordinal);

    // A value that is written over reaches no cell, so it is read by itself. What it lacks may come from the other key.
    private void CheckOverridden(Complaints complaints)
    {
        IEnumerable<Complaint> WrongValues(TomlTable file)
        {
            var found = new Complaints();
            ScenarioReader.Read(file, context, found);
            return found.Or(() => 0).FailToSeq().Where(IsOfWrongValue);
        }

        foreach (var (value, file) in Sweep.Overridden(root).Take(Limits.Cells).TakeWhile(_ => !complaints.Overflowing))
        {
            complaints.AddAll(WrongValues(file).Where(complaint => complaint.Place.Line >= value.Place.Line));
        }

        foreach (var complaint in Sweep.Axes.Count > 0 && complaints.Count == 0 ? WrongValues(root) : [])
        {
            complaints.Notice(complaint.Place, $"{complaint.Text} The sweep replaces it.");
        }
    }

    private Scenario? Read(int cell, Complaints complaints) =>
        ScenarioReader.Read(Sweep.Apply(root, cell, complaints), context, complaints);
}
