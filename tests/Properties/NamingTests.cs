namespace Spsa.Rx.Tests;

public class NamingTests
{
    [Fact]
    public void No_public_type_clashes_with_a_namespace_that_users_import_beside_ours()
    {
        Type[] neighbours =
        [
            typeof(LanguageExt.Unit),
            typeof(Observable),
            typeof(MathNet.Numerics.Generate),
            typeof(System.Numerics.Complex),
            typeof(System.Numerics.Vector),
            typeof(Enumerable),
        ];
        string[] imported =
        [
            "LanguageExt",
            "System",
            "System.Linq",
            "System.Numerics",
            "System.Reactive",
            "System.Reactive.Linq",
            "System.Reactive.Concurrency",
            "MathNet.Numerics",
            "MathNet.Numerics.Distributions",
            "MathNet.Numerics.LinearAlgebra",
            "MathNet.Numerics.Statistics",
        ];
        var taken = neighbours
            .SelectMany(type => type.Assembly.GetExportedTypes())
            .Where(type => !type.IsNested && imported.Contains(type.Namespace))
            .Select(type => type.Name)
            .Append("Spsa");
        var ours = new[] { typeof(Vec), typeof(Oracle), typeof(Sweep) }.SelectMany(type => type.Assembly.GetExportedTypes());
        Assert.Empty(ours.Select(type => type.Name).Intersect(taken));
    }
}
