using System.Linq.Expressions;
using static System.Linq.Expressions.Expression;

namespace Spsa.Rx.Runner;

/// <summary>Turns a term into machine code. All numbers are doubles, and a comparison is 1 or 0.</summary>
internal sealed class FormulaCompiler(Func<string, Expression> variable)
{
    public const string Pi = "pi";

    private const int DeepestChain = 32;
    private const int MostLocals = 64;

    private static readonly Dictionary<string, Func<double, double>> Unary = new()
    {
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["exp"] = Math.Exp,
        ["log"] = Math.Log,
        ["log2"] = Math.Log2,
        ["log10"] = Math.Log10,
        ["sqrt"] = Math.Sqrt,
        ["abs"] = Math.Abs,
        ["sinh"] = Math.Sinh,
        ["cosh"] = Math.Cosh,
        ["tanh"] = Math.Tanh,
        ["atan"] = Math.Atan,
        ["floor"] = Math.Floor,
    };

    private static readonly Dictionary<string, Func<double, double, double>> Folded = new()
    {
        ["min"] = Math.Min,
        ["max"] = Math.Max,
    };

    /// <summary>What is wrong with a call, or nothing.</summary>
    public static string MistakeIn(Term.Call call) => (call.Function.Text, call.Arguments.Count) switch
    {
        ("if", var count) => count == 3 ? "" : "if takes three arguments: if(condition, then, otherwise).",
        var (name, count) when Unary.ContainsKey(name) =>
            count == 1 ? "" : $"{name} takes one argument. Write decimals with a point.",
        var (name, count) when Folded.ContainsKey(name) => count > 1 ? "" : $"{name} takes two or more arguments.",
        var (name, _) =>
            $"{Spelling.Quote(name)} is not a function. {Spelling.Suggest(name, [.. Unary.Keys, .. Folded.Keys, "if"])}",
    };

    public static Func<long, double> OfCount(Term term)
    {
        var n = Parameter(typeof(long));
        return Lambda<Func<long, double>>(new FormulaCompiler(_ => Convert(n, typeof(double))).Emit(term), n).Compile();
    }

    public static Func<Vec, double> OfVector(Term term, Dictionary<string, int> indices)
    {
        var x = Parameter(typeof(Vec));
        return Lambda<Func<Vec, double>>(Body(term, name => Property(x, "Item", Constant(indices[name]))), x).Compile();
    }

    /// <summary>A function of a vector, a row and the time, which is any name that is neither a variable nor a column.</summary>
    public static Func<Vec, Vec, long, double> OfRow(Term term, Func<string, int?> indexOf, IReadOnlyList<string> columns)
    {
        var x = Parameter(typeof(Vec));
        var row = Parameter(typeof(Vec));
        var tick = Parameter(typeof(long));
        var places = columns.Index().ToDictionary(one => one.Item, one => one.Index);
        Expression Read(string name)
        {
            if (indexOf(name) is { } index)
            {
                return Property(x, "Item", Constant(index));
            }

            return places.TryGetValue(name, out var column)
                ? Property(row, "Item", Constant(column))
                : Convert(tick, typeof(double));
        }

        return Lambda<Func<Vec, Vec, long, double>>(Body(term, Read), x, row, tick).Compile();
    }

    // The first variables are read once, ahead of the arithmetic. The compiler has no registers for thousands.
    private static BlockExpression Body(Term term, Func<string, Expression> read)
    {
        var names = term.Parts().OfType<Term.Name>().Select(name => name.Text).Where(name => name != Pi).Distinct();
        var locals = names.Take(MostLocals).ToDictionary(name => name, _ => Variable(typeof(double)));
        var value = new FormulaCompiler(name => locals.GetValueOrDefault(name) ?? read(name)).Emit(term);
        return Block(locals.Values, [.. locals.Select(local => Assign(local.Value, read(local.Key))), value]);
    }

    private static Expression Apply(string symbol, Expression left, Expression right) => symbol switch
    {
        "+" => Add(left, right),
        "-" => Subtract(left, right),
        "*" => Multiply(left, right),
        "/" => Divide(left, right),
        "<" => Truth(LessThan(left, right)),
        "<=" => Truth(LessThanOrEqual(left, right)),
        ">" => Truth(GreaterThan(left, right)),
        ">=" => Truth(GreaterThanOrEqual(left, right)),
        "==" => Truth(Equal(left, right)),
        "!=" => Truth(NotEqual(left, right)),
        "^" or "**" => Raise(left, right),
        _ => Call(Folded[symbol].Method, left, right),
    };

    private static ConditionalExpression Truth(Expression condition) => Condition(condition, Constant(1.0), Constant(0.0));

    // Small whole powers are most of a formula, and multiplying is many times faster than Math.Pow.
    private static Expression Raise(Expression value, Expression exponent)
    {
        if (exponent is not ConstantExpression { Value: 2.0 or 3.0 or 4.0 } whole)
        {
            return Power(value, exponent);
        }

        var once = Variable(typeof(double));
        var factors = Enumerable.Repeat<Expression>(once, (int)(double)whole.Value);
        return Block([once], Assign(once, value), factors.Aggregate(Multiply));
    }

    private Expression Emit(Term term) => term switch
    {
        Term.Constant constant => Constant(constant.Value),
        Term.Name name => name.Text == Pi ? Constant(Math.PI) : variable(name.Text),
        Term.Negation negation => Negate(Emit(negation.Operand)),
        Term.Chain chain => Fold(chain.First, chain.Rest),
        Term.Call { Function.Text: "if", Arguments: var parts } =>
            Condition(NotEqual(Emit(parts[0]), Constant(0.0)), Emit(parts[1]), Emit(parts[2])),
        Term.Call { Arguments: [var only] } call => Call(Unary[call.Function.Text].Method, Emit(only)),
        Term.Call call => Fold(call.Arguments[0], call.Arguments.Skip(1).Select(argument => (call.Function.Text, argument))),
        _ => throw new ArgumentOutOfRangeException(nameof(term)),
    };

    // A running total breaks a long chain into shallow pieces, in the same order of operations.
    private BlockExpression Fold(Term first, IEnumerable<(string Operator, Term Operand)> rest)
    {
        var total = Variable(typeof(double));
        return Block([total], [
            Assign(total, Emit(first)),
            .. rest.Chunk(DeepestChain).Select(piece => Assign(
                total, piece.Aggregate((Expression)total, (sum, link) => Apply(link.Operator, sum, Emit(link.Operand))))),
        ]);
    }
}
