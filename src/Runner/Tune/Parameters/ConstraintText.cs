using System.Text.RegularExpressions;

namespace Spsa.Rx.Runner;

/// <summary>Reads --constraint: two linear formulas and a comparison.</summary>
internal static partial class ConstraintText
{
    /// <summary>The constraint, or null after a complaint.</summary>
    public static LinearConstraint? Read(string text, IReadOnlyList<string> names, Complaints complaints)
    {
        var formula = new Formula(LoneEquals().Replace(text, "=="));
        var place = new Place($"--constraint {Spelling.Quote(text)}");
        if (!formula.Check(names.ToHashSet(), _ => place, complaints))
        {
            complaints.Unless(
                formula.Variables.All(name => names.Contains(name.Text)),
                place,
                "It can use only parameters. To limit an output, use --require.");
            return null;
        }

        if (formula.Term is not Term.Chain { Rest: [("==" or "<=" or ">=", _) link] } comparison)
        {
            complaints.Add(place, "It needs one of ==, <= and >=, as in a + b <= 1.");
            return null;
        }

        if (Linear(new Term.Chain(comparison.First, [("-", link.Operand)])) is not { } sum)
        {
            complaints.Add(place, "It is not linear. Write sums of parameters times numbers, such as a <= 2*b for a/b <= 2, "
                + "or use --require, which probes may break.");
            return null;
        }

        var coefficients = Vec.Generate(names.Count, i => sum.Coefficients.GetValueOrDefault(names[i]));
        var bound = 0 - sum.Constant;
        return new(coefficients)
        {
            Name = text,
            Min = link.Operator == "<=" ? double.NegativeInfinity : bound,
            Max = link.Operator == ">=" ? double.PositiveInfinity : bound,
        };
    }

    private static LinearForm? Linear(Term term) => term switch
    {
        Term.Constant constant => new([], constant.Value),
        Term.Name { Text: not FormulaCompiler.Pi } name => new(new() { [name.Text] = 1 }, 0),
        Term.Negation negation => Linear(negation.Operand)?.Times(-1),
        Term.Chain { Rest: [("+" or "-" or "*" or "/", _), ..] } chain =>
            chain.Rest.Aggregate(Linear(chain.First), (left, link) => Combine(left, link.Operator, Linear(link.Operand))),
        _ when term.Parts().Any(part => part is Term.Name { Text: not FormulaCompiler.Pi }) => null,
        _ => new([], FormulaCompiler.OfCount(term)(0)),
    };

    private static LinearForm? Combine(LinearForm? left, string operation, LinearForm? right) => (left, operation, right) switch
    {
        ({ } a, "+", { } b) => a.Add(b),
        ({ } a, "-", { } b) => a.Add(b.Times(-1)),
        ({ } a, "*", { Coefficients.Count: 0 } b) => a.Times(b.Constant),
        ({ Coefficients.Count: 0 } a, "*", { } b) => b.Times(a.Constant),
        ({ } a, "/", { Coefficients.Count: 0 } b) => a.Times(1 / b.Constant),
        _ => null,
    };

    [GeneratedRegex("(?<![<>=!])=(?!=)")]
    private static partial Regex LoneEquals();

    private sealed record LinearForm(Dictionary<string, double> Coefficients, double Constant)
    {
        public LinearForm Times(double factor) =>
            new(Coefficients.ToDictionary(one => one.Key, one => factor * one.Value), factor * Constant);

        // In place, so that a long sum takes linear time.
        public LinearForm Add(LinearForm other)
        {
            foreach (var (name, coefficient) in other.Coefficients)
            {
                Coefficients[name] = Coefficients.GetValueOrDefault(name) + coefficient;
            }

            return this with { Constant = Constant + other.Constant };
        }
    }
}
