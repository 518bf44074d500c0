namespace Spsa.Rx.Runner;

/// <summary>An oracle whose value may depend on all of a trial's numbers.</summary>
internal sealed class TrialOracle(Func<Trial, double> value) : Oracle
{
    public override double Measure(in Trial trial) => value(trial);
}
