namespace Spsa.Rx.Tests;

public class SeedTests
{
    [Fact]
    public void Draws_are_the_published_outputs_of_SplitMix64() => Assert.Equal(
        [6457827717110365317UL, 3203168211198807973, 9817491932198370423, 4593380528125082431, 16408922859458223821],
        Enumerable.Range(1, 5).Select(n => new Seed(1234567).Bits(n)));

    [Property]
    public void Children_and_draws_all_differ(long value)
    {
        Seed seed = value;
        ulong[] all =
        [
            seed.Value, seed.Bits(1), seed.For(0).Value, seed.For(1).Value, seed.For("").Value, seed.For("ab").Value,
            seed.For("ba").Value, seed.For("a").For("b").Value, seed.For(1).For(2).Value, seed.For(2).For(1).Value,
        ];
        Assert.Equal(all.Length, all.Distinct().Count());
    }

    [Fact]
    public void One_seed_given_to_two_stages_does_not_correlate_them()
    {
        var (signs, uniform) = (Perturbation.Bernoulli(7), Perturbation.Uniform(7));
        var noise = Oracle.From(_ => 0).WithNoise(Noise.Normal(1), 7);
        Runs.AssertMean(0, Enumerable.Range(1, 20_000).Select(n => signs.Draw(n, 1)[0] * uniform.Draw(n, 1)[0]));
        Runs.AssertMean(0, Enumerable.Range(1, 20_000).Select(n => uniform.Draw(n, 1)[0] * noise.Measure(new([0.0], n, 0, 0))));
    }

    [Fact]
    public void Every_method_of_the_generator_follows_the_seed()
    {
        Func<Random, double>[] methods =
        [
            r => r.Next(), r => r.Next(1000), r => r.Next(-9999, 9999), r => r.NextInt64(), r => r.NextSingle(),
            r => r.GetItems([1, 2, 3, 4, 5], 9).Aggregate((sum, digit) => (10 * sum) + digit),
        ];
        Assert.All(methods, draw => Assert.Equal(draw(new Seed(1).ToRandom()), draw(new Seed(1).ToRandom())));
        Assert.All(methods, draw => Assert.NotEqual(draw(new Seed(1).ToRandom()), draw(new Seed(2).ToRandom())));
    }
}
