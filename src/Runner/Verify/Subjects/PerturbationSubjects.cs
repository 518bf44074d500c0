using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The built-in sources of directions, gains, noises and oracles, with their laws.</summary>
internal static class PerturbationSubjects
{
    public static IEnumerable<Subject> All() => [.. Directions(), .. Gains(), .. Oracles()];

    private static IEnumerable<Subject> Directions() =>
    [
        new("Bernoulli",
            [
                DirectionLaws.Signs(Perturbation.Bernoulli),
                DirectionLaws.Fair(Perturbation.Bernoulli),
                DirectionLaws.ReadByNumber(Perturbation.Bernoulli),
                .. PerturbationLaws.Independent(Perturbation.Bernoulli).Sampling(cost: 3),
            ],
            "Perturbation.Bernoulli"),
        new("Uniform",
            [
                DirectionLaws.Uniform(Perturbation.Uniform),
                DirectionLaws.ReadByNumber(Perturbation.Uniform),
                .. PerturbationLaws.Independent(Perturbation.Uniform).Sampling(cost: 3),
            ],
            "Perturbation.Uniform"),
        new("ZigZag",
            [
                DirectionLaws.DefaultZigZag(source => source.ZigZag()),
                DirectionLaws.ReadByNumber(seed => Perturbation.Bernoulli(seed).ZigZag()),
                .. PerturbationLaws.ZigZag((source, scale) => source.ZigZag(scale)).Sampling(cost: 3),
            ],
            "Perturbation.ZigZag"),
        new("the cycles of Orthogonal",
            [
                DirectionLaws.CycleLength(Perturbation.OrthogonalCycleLength),
                DirectionLaws.Signs(Perturbation.Orthogonal),
                DirectionLaws.EveryCycle(Perturbation.Orthogonal),
                DirectionLaws.ReadByNumber(Perturbation.Orthogonal),
                .. DirectionLaws.AcrossCycles(Perturbation.Orthogonal).Sampling(cost: 10),
            ],
            "Perturbation.Orthogonal"),
    ];

    private static IEnumerable<Subject> Gains() =>
    [
        new("a Constant gain", [GainLaws.Constant(Gain.Constant), GainLaws.Constant(value => value)], "Gain.Constant"),
        new("a Power gain", [GainLaws.Power(Gain.Power)], "Gain.Power"),
        new("a gain From a function", [GainLaws.From(Gain.From)], "Gain.From"),
        new("a scaled gain", [GainLaws.Scaled((scale, gain) => scale * gain)], "Gain.op_Multiply"),
        new("a Capped gain", [GainLaws.Capped((gain, most) => gain.Capped(most))], "Gain.Capped"),
        new("a gain Until another", [GainLaws.Until((gain, last, then) => gain.Until(last, then))], "Gain.Until"),
    ];

    private static IEnumerable<Subject> Oracles() =>
    [
        new("Normal noise", NoiseLaws.Normal(Noise.Normal), "Noise.Normal"),
        new("Uniform noise", NoiseLaws.Uniform(Noise.Uniform), "Noise.Uniform"),
        new("noise From a sampler", [NoiseLaws.From(Noise.From)], "Noise.From"),
        new("an Oracle", [OracleLaws.Function(Oracle.From), OracleLaws.Simulation(Oracle.From)], "Oracle.From"),
        new("an Oracle WithNoise",
            [OracleLaws.Noisy((oracle, noise, seed) => oracle.WithNoise(noise, seed))],
            "Oracle.WithNoise"),
        new("a Negated Oracle", [OracleLaws.Negated(oracle => oracle.Negated())], "Oracle.Negated"),
    ];
}
