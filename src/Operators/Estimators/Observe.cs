namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Takes the gradient, or any field to drive to zero, from a function that gets a new seed each step.</summary>
    public static IObservable<Gradient> Observe(this IObservable<Iterate> iterates, Func<Vec, Seed, Vec> field, Seed seed)
    {
        Require.NotNull(field);
        var draws = seed.For("observe");
        return iterates.Select(at => new Gradient(at, field(at.X, draws.For(at.Step + 1))));
    }
}
