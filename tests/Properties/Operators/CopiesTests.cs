using System.Reflection;

namespace Spsa.Rx.Tests;

/// <summary>The members that F# needs mean what their C# counterparts do.</summary>
public class CopiesTests
{
    private static readonly Measurement Measured = Observable.Return(new Iterate([1.0, 2.0], 0))
        .Perturb(Perturbation.Bernoulli(1))
        .ProbeBothSides(0.1)
        .Measure(Runs.Sphere)
        .Wait();

    [Fact]
    public void A_copy_changes_what_is_given_and_no_more()
    {
        var model = Observable.Return(Measured).FitModel().Wait();
        Assert.Equal(model, model.With());
        Assert.Equal(model with { Next = [3.0, 4.0], Noise = 2 }, model.With(next: Vec.Of(3, 4), noise: 2));

        var options = new OptimizeOptions { Budget = 100, Seed = 7 };
        Assert.Equal(options with { Jobs = 8 }, options.With(jobs: 8));
        Assert.Equal(new Parameter("x") { Min = 1, Max = 2 }, new Parameter("x") { Min = 1 }.With(max: 2));
        Assert.Equal(Measured with { Values = [5.0, 6.0] }, Measured.With(Vec.Of(5, 6)));
    }

    [Theory]
    [InlineData(typeof(LocalModel))]
    [InlineData(typeof(Surrogate))]
    [InlineData(typeof(OptimizeOptions))]
    [InlineData(typeof(OnlineOptions))]
    [InlineData(typeof(Parameter))]
    [InlineData(typeof(Agent))]
    [InlineData(typeof(Experimenter))]
    [InlineData(typeof(Network))]
    public void Whatever_with_can_set_With_can_too(Type type)
    {
        static IEnumerable<string?> Names(IEnumerable<ParameterInfo> all) => all.Select(one => one.Name?.ToUpperInvariant());
        var settable = type.GetProperties().Where(property => property.GetSetMethod() is not null);
        var offered = typeof(Copies).GetMethods()
            .Select(method => method.GetParameters())
            .Where(parameters => parameters.FirstOrDefault()?.ParameterType == type)
            .SelectMany(parameters => Names(parameters.Skip(1)));
        Assert.Equal(settable.Select(property => property.Name.ToUpperInvariant()).Order(), offered.Distinct().Order());
    }

    [Fact]
    public void Sequences_arrays_and_small_numbers_give_the_same_values()
    {
        // C# always chooses the overloads that take spans.
        static Vec Call<T>(string name, T[] items) => (Vec)typeof(Vec).GetMethod(name, [typeof(T[])])!.Invoke(null, [items])!;
        Vec expected = [1.0, 2.0];
        Assert.Equal(expected, Call(nameof(Vec.Of), [1.0, 2.0]));
        Assert.Equal(expected, Vec.Of(expected.Select(x => x)));
        Assert.Equal(expected, Call<Vec>(nameof(Vec.Concat), [[1.0], [2.0]]));
        Assert.Equal<Seed>(-3L, -3);
    }
}
