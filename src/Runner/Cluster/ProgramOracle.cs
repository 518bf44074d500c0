namespace Spsa.Rx.Runner;

/// <summary>A user's program as an agent's objective. The agent's tick lasts until it has answered.</summary>
internal sealed class ProgramOracle(UserProgram program, ParameterList variables, Seed seed, CancellationToken cancellation)
    : Oracle
{
    // As in a tuning run, a program that has never worked is given up on soon.
    private const int FirstTries = 20;

    private long evaluations;
    private long failed;

    public string? LastFailure { get; private set; }

    public override double Measure(in Trial trial)
    {
        try
        {
            evaluations++;
            var own = seed.For(trial.Step).For(trial.Group);
            return program.Evaluate(new(variables, trial.X, [], own), cancellation).GetAwaiter().GetResult().Value;
        }
        catch (EvaluationException fault)
        {
            Terminal.SayIf(++failed == 1, $"An evaluation failed, and the agent goes on without it. {fault.Message}");
            LastFailure = fault.Message;
            return failed == FirstTries && evaluations == failed
                ? throw new IOException($"The objective keeps failing. The last failure: {fault.Message}")
                : double.NaN;
        }
    }
}
