namespace Spsa.Rx.Runner;

/// <summary>The sizes beyond which input is refused. docs/formats.md lists them for users.</summary>
internal static class Limits
{
    public const int FileBytes = 8 << 20;
    public const int DataBytes = 512 << 20;
    public const int DataValues = 100_000_000;
    public const int TomlNesting = 16;
    public const int FormulaLength = 200_000;
    public const int FormulaNesting = 100;
    public const int Agents = 1_000_000;
    public const int Links = 2_000_000;
    public const int ViewedValues = 20_000_000;
    public const int QuadraticPeers = 100;
    public const int Outages = 100;
    public const int Cells = SweepGrid.MostCells;
    public const int Runs = SweepRunner.MostRuns;
    public const int FinalValues = 20_000_000;
    public const long Steps = RunRecorder.MostSteps;
    public const int Parameters = 100_000;
    public const int Given = 100_000;
    public const int GivenBytes = 64 << 20;
    public const int Instances = 100_000;
    public const int InstanceBytes = 32 << 20;
    public const int InstanceLength = 4096;
    public const int Requirements = 20;
    public const int Batch = 10_000;
    public const int Cases = 10_000;
    public const int Jobs = 4096;
    public const int ComplaintsShown = 50;
}
