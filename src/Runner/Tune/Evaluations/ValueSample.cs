namespace Spsa.Rx.Runner;

/// <summary>The values of a run's evaluations for its report: all of them, or in a very long run an even share.</summary>
/// <remarks>It is safe on many threads.</remarks>
internal sealed class ValueSample
{
    private const int MostKept = 5000;

    private readonly Lock gate = new();
    private readonly Thinned<(double At, double Value)> measured = new(MostKept);
    private readonly Thinned<(double At, double Value)> failed = new(MostKept);
    private readonly Thinned<(double At, double Value)> given = new(MostKept);
    private long spent;

    public void Add(Evaluation evaluation)
    {
        lock (gate)
        {
            spent += evaluation.IsGiven ? 0 : 1;
            var kind = evaluation switch
            {
                { Failure: not null } => failed,
                { IsGiven: true } => given,
                _ => measured,
            };
            kind.Add((spent, evaluation.Value));
        }
    }

    public SampledValues Read()
    {
        lock (gate)
        {
            return new([.. measured.Items], [.. failed.Items], [.. given.Items], measured.Stride);
        }
    }
}

/// <summary>Values by the number of evaluations that had been spent, of which one in <paramref name="Stride"/> is here.</summary>
internal sealed record SampledValues(
    (double At, double Value)[] Measured, (double At, double Value)[] Failed, (double At, double Value)[] Given, long Stride);
