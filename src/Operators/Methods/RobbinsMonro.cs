namespace Spsa.Rx;

public static partial class Methods
{
    /// <summary>Finds where an increasing field's mean is zero: x ← x − a(n)·y(x) (Robbins and Monro, 1951).</summary>
    /// <remarks>When the field is a noisy gradient or subgradient, this is stochastic gradient descent.</remarks>
    /// <example><c>Methods.RobbinsMonro((x, seed) => [x[0] - seed.Uniform(1)], [0.0], Gain.Power(1, 1), seed: 1)</c></example>
    public static IObservable<Iterate> RobbinsMonro(Func<Vec, Seed, Vec> field, Vec start, Gain gain, Seed seed) =>
        Loop.From(start, iterates => iterates.Observe(field, seed).SkipFailures(MostFailuresInARow).Descend(gain));

    /// <summary>Finds the fixed point of a contraction that is known only through noise: x ← x + a(n)·(F(x) − x).</summary>
    public static IObservable<Iterate> FixedPoint(Func<Vec, Seed, Vec> map, Vec start, Gain gain, Seed seed) =>
        RobbinsMonro((x, draw) => x - map(x, draw), start, gain, seed);

    /// <summary>Minimises E[cost(X)] over the parameters θ of X's distribution: θ ← θ − a(n)·cost(X)·∇log p(X; θ).</summary>
    /// <param name="sample">Draws X at θ, and gives its cost and its score ∇log p(X; θ).</param>
    /// <param name="start">The first θ.</param>
    /// <param name="gain">The step size.</param>
    /// <param name="seed">The seed of the draws.</param>
    public static IObservable<Iterate> LikelihoodRatio(
        Func<Vec, Seed, (double Cost, Vec Score)> sample, Vec start, Gain gain, Seed seed)
    {
        Vec Field(Vec theta, Seed draw)
        {
            var (cost, score) = sample(theta, draw);
            return cost * score;
        }

        return RobbinsMonro(Field, start, gain, seed);
    }
}
