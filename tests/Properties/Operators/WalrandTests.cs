namespace Spsa.Rx.Tests;

public class WalrandTests
{
    private const int Steps = 80;

    private static readonly Gain Epsilon = Gain.Power(1, 0.2);
    private static readonly Gain Gamma = Gain.Power(1, 0.75);

    [Property]
    public void It_equals_a_plain_loop_of_equations_1_to_8(byte size, byte window, byte kind, long seed)
    {
        static double F(Vec x) => -x.Sum(v => Math.Sqrt(1 + ((v - 1) * (v - 1)))) - Math.Sqrt(1 + Math.Pow(x.Sum(), 2));
        var (count, tau) = (1 + (size % 5), 2 + (window % 6));
        var oracle = Oracle.From(F).WithNoise(Noise.Uniform(0.1), seed);
        Timing TimingOf(int k) => (kind % 3) switch
        {
            0 => Timing.Fixed(tau, k % tau),
            1 => Timing.Moving(tau),
            _ => Timing.Random(0.3),
        };
        Experimenter AgentOf(int k) => Methods.DistributedKieferWolfowitz(oracle, [k], Epsilon, Gamma, TimingOf(k));
        var plant = new Plant(Enumerable.Range(0, count).Select(AgentOf)) { Seed = seed };
        var times = plant.Agents.Select((agent, k) => agent.Timing.Steps(plant.SeedOf(k)).Take(Steps).ToList()).ToList();

        List<double[]> x = [[.. Enumerable.Range(0, count).Select(k => (double)k)]];
        foreach (var (m, state) in plant.Simulate(Steps).All().Index())
        {
            x.Add([.. x[m].Select((now, k) =>
            {
                if (times[k].IndexOf(m) + 1 is > 0 and var begins)
                {
                    return now + (Perturbation.Bernoulli(plant.SeedOf(k)).Draw(begins, 1)[0] * Epsilon[begins]);
                }

                var n = times[k].IndexOf(m - 1) + 1;
                if (n == 0)
                {
                    return now;
                }

                var before = x[m - 1][k];
                var rise = oracle.Measure(new(x[m], n, 0, 0)) - oracle.Measure(new(x[m - 1], n, 1, 0));
                return before + (Gamma[n] * rise / (now - before));
            })]);
            Runs.AssertNear(Vec.Generate(count, k => x[times[k].Contains(m) ? m : m + 1][k]), state.X, 1e-10);
        }
    }

    [Property]
    public void Moving_phases_stay_in_their_windows_and_two_steps_apart(byte window, long seed)
    {
        var tau = 2 + (window % 9);
        var steps = Timing.Moving(tau).Steps(seed).Take(200).ToList();
        Assert.All(steps, (step, n) => Assert.True(step / tau == n && (n == 0 || step >= steps[n - 1] + 2)));
        Assert.True(tau == 2 || steps.Select(step => step % tau).Distinct().Count() == tau);
    }

    [Fact]
    public void Random_times_have_their_rate()
    {
        var steps = Timing.Random(0.25).Steps(1).Take(20_000).ToList();
        Runs.AssertMean(2 + 3, steps.Skip(1).Select((step, k) => (double)(step - steps[k])));
    }
}
