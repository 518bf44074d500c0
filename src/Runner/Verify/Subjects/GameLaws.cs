using MathNet.Numerics.LinearAlgebra;
using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>Learning in games of one to four moves each, with whole payoffs from −9 to 9.</summary>
internal static class GameLaws
{
    private const string Source = "Brown (1951)";

    public static IReadOnlyList<Law> FictitiousPlay(Func<Matrix<double>, Matrix<double>, Seed, IObservable<Iterate>> play)
    {
        var games = Arbitraries.Counts(1, 4).With(Arbitraries.Counts(1, 4)).With(Generators.Seeds());
        return
        [
            Law.Exact("each player plays a best reply to the frequencies", Source, games, one =>
            {
                var ((rows, columns), seed) = one;
                var mine = Payoffs(rows, columns, seed.For(0));
                var theirs = Payoffs(rows, columns, seed.For(1));
                var mix = Vec.Concat(Vec.Repeat(1.0 / rows, rows), Vec.Repeat(1.0 / columns, columns));
                foreach (var (played, at) in play(mine, theirs, seed).Take(60).ToList().Wait().Index())
                {
                    var moves = ((played + 1) * at.X) - (played * mix);
                    AssertBest(moves[..rows], mine * mix[rows..].ToMathNet());
                    AssertBest(moves[rows..], mix[..rows].ToMathNet() * theirs);
                    mix = at.X;
                }
            }).WithCost(2),
            Law.Exact("ties between moves go by lot", Source, games, one =>
            {
                // A move is left out of 300 even lots with a chance below 10⁻³⁷.
                var ((rows, columns), seed) = one;
                var even = Matrix<double>.Build.Dense(rows, columns);
                var mix = play(even, even, seed).Take(300).Wait().X;
                LawAssert.That(mix.All(share => share > 0), $"the frequencies are {mix}");
            }).WithCost(5),
            Law.Exact("play reaches the value of a zero-sum game", "Robinson (1951)", games, one =>
            {
                // The value lies between what the two mixes guarantee. The gap falls about as the payoffs' range over √n.
                var ((rows, columns), seed) = one;
                var payoffs = Payoffs(rows, columns, seed);
                var mix = play(payoffs, -payoffs, seed).Take(4000).Wait().X;
                var gap = (payoffs * mix[rows..].ToMathNet()).Maximum() - (mix[..rows].ToMathNet() * payoffs).Minimum();
                LawAssert.That(gap < 1, $"the mixes {mix} guarantee payoffs that lie {gap:G3} apart");
            }).WithCost(10),
        ];
    }

    private static Matrix<double> Payoffs(int rows, int columns, Seed seed) =>
        Matrix<double>.Build.Dense(rows, columns, (i, j) => Math.Floor(19 * seed.For(i).Uniform(j)) - 9);

    private static void AssertBest(Vec played, Vector<double> payoffs)
    {
        var move = played.ToMathNet().MaximumIndex();
        LawAssert.Same(Vec.Generate(played.Length, i => i == move ? 1 : 0), played, "the move");
        LawAssert.Same([payoffs.Maximum()], [payoffs[move]], "the move's expected payoff");
    }
}
