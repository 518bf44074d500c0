using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The built-in agents and their stages, with their laws.</summary>
internal static class NetworkSubjects
{
    private static readonly Oracle Bowl = Oracle.From(x => x.Dot(x)).WithNoise(Noise.Normal(0.1), 1);

    public static IEnumerable<Subject> All()
    {
        const double C = 0.5;
        static Agent Dspg(Oracle f, Vec start, Gain gain) => Methods.Dspg(f, start, C, gain);
        static Agent Averaging(Oracle _, Vec start, Gain gain) => Methods.Averaging(start, gain);

        // xᵢ ← xᵢ − a·(f(x + cΔ) − f(x − cΔ))/(2cΔᵢ).
        static double Equation4(Func<Vec, double> f, Vec view, int own, long n, double gain, Seed seed)
        {
            var delta = Perturbation.Bernoulli(seed).Draw(n, view.Length);
            var rise = f(view + (C * delta)) - f(view - (C * delta));
            var distance = 2 * C * delta[own];
            return view[own] - (gain * rise / distance);
        }

        // xᵢ ← xᵢ + a·Σⱼ(xⱼ − xᵢ).
        static double TowardsPeers(Func<Vec, double> f, Vec view, int own, long n, double gain, Seed seed) =>
            view[own] + (gain * view.Sum(x => x - view[own]));

        return
        [
            new("Dspg", [NetworkLaws.Synchronous(Dspg, Equation4), NetworkLaws.OrderIsIrrelevant(Dspg)]),
            new("DspgConsensus", [NetworkLaws.OrderIsIrrelevant((f, start, gain) => Methods.DspgConsensus(f, start, C, gain))]),
            new("Averaging",
            [
                NetworkLaws.Synchronous(Averaging, TowardsPeers),
                NetworkLaws.OrderIsIrrelevant(Averaging),
                NetworkLaws.KeepsTheSum(Averaging),
            ]),
            new("Gossip", [NetworkLaws.OrderIsIrrelevant((_, start, gain) => Methods.Gossip(Bowl, start, C, gain))]),
            new("TrackSum", TrackingLaws.Of((gradients, node) => gradients.TrackSum(node))),
            new("Network", [NetworkLaws.LinksHaveTheirOwnSeeds(network => network)]),
        ];
    }
}
