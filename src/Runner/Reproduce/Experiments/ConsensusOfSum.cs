namespace Spsa.Rx.Runner;

/// <summary>Four agents on a lossy ring with relays. Agent i wants every variable at i + 1, so the sum is least at 2.5.</summary>
internal static class ConsensusOfSum
{
    private const int Ticks = 10_000;

    public static Findings Run(Trials trials)
    {
        Iterate[][] Play(Func<Oracle, Vec, Radius, Gain, Agent> method) => trials.Repeat(trials.Full ? 200 : 40, seed =>
        {
            var agents = Enumerable.Range(1, 4).Select(wish =>
                method(Oracle.From(x => (x - Vec.Repeat(wish, 4)).Norm() is var away ? away * away : 0), [0.0], 0.1, Gain.Power(0.5, 1, offset: 50)));
            var channel = Channel.Erasure(0.3).Then(Channel.Delay(Latency.Geometric(1)));
            return Trials.Thin(new Network(agents, Topology.Ring(4).Relayed(2)) { Channel = channel, Seed = seed }.Simulate(Ticks), Ticks);
        });

        static double Distance(Vec x) => (x - Vec.Repeat(2.5, 4)).Norm();
        var (together, alone) = (Play(Methods.DspgConsensus), Play(Methods.Dspg));
        return new(
        [
            .. Enumerable.Range(0, 4).Select(i => new Claim($"Where agent {i + 1} ends", "at the minimum of the sum")
                .Mean(2.5, [.. together.Select(run => run[^1].X[i])])),
            new Claim("The fall of the mean square distance, in decades, from 1,000 to 10,000 ticks", "the rate is left open; 1/n gains give 1/n")
                .Near(1, 0.5, Math.Log10(together.Average(run => Math.Pow(Distance(run[^11].X), 2)) / together.Average(run => Math.Pow(Distance(run[^1].X), 2)))),
            new Claim("The distance at which plain DSPG ends, where each gets its own wish", "plain DSPG needs a common minimiser")
                .Mean(Math.Sqrt(5), [.. alone.Select(run => Distance(run[^1].X))], precision: 0.02),
        ],
        [
            new Chart("Reaching the minimum of the sum", "Root mean square over the runs. Values and estimates cross up to two links, each losing 30%.",
                new("tick", true), new("distance from the minimum", true),
                [Trials.Rms("DSPG consensus", together, Distance), Trials.Rms("plain DSPG", alone, Distance)]),
        ]);
    }
}
