using System.Linq.Expressions;
using System.Numerics;
using static System.Linq.Expressions.Expression;

namespace Spsa.Rx.Runner;

/// <summary>Turns a term into machine code. All numbers are doubles, and a comparison is 1 or 0.</summary>
/// <remarks>Where a variable has <see cref="Lanes"/>, so has all that depends on it. The rest stays a single number.</remarks>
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

    /// <summary>The same function, summed over blocks of rows.</summary>
    public static BlockSum OfBlocks(Term term, Func<string, int?> indexOf, IReadOnlyList<string> columns)
    {
        var sum = Parameter(typeof(double));
        var x = Parameter(typeof(Vec));
        var blocks = Parameter(typeof(Vector<double>[]));
        var count = Parameter(typeof(int));
        var tick = Parameter(typeof(long));
        var start = Variable(typeof(int));
        var values = Variable(typeof(Vector<double>));
        var places = columns.Index().ToDictionary(one => one.Item, one => one.Index);
        Expression Read(string name)
        {
            if (indexOf(name) is { } index)
            {
                return Property(x, "Item", Constant(index));
            }

            return places.TryGetValue(name, out var column)
                ? ArrayIndex(blocks, Add(start, Constant(column)))
                : Convert(tick, typeof(double));
        }

        Expression Summed(Expression value)
        {
            var end = Label(typeof(double));
            var addBlock = Block(
                Assign(values, Lanes.Broadcast(value)),
                Assign(sum, Lanes.AddInOrder(sum, values)),
                AddAssign(start, Constant(columns.Count)),
                PreDecrementAssign(count));
            var loop = Loop(IfThenElse(GreaterThan(count, Constant(0)), addBlock, Break(end, sum)), end);
            return Block(Assign(start, Constant(0)), loop);
        }

        return Lambda<BlockSum>(Block([start, values], Body(term, Read, Summed)), sum, x, blocks, count, tick).Compile();
    }

    // The first single numbers are read once, ahead of the arithmetic. The compiler has no registers for thousands.
    private static BlockExpression Body(Term term, Func<string, Expression> read, Func<Expression, Expression>? use = null)
    {
        var names = term.Parts().OfType<Term.Name>().Select(name => name.Text).Where(name => name != Pi).Distinct();
        var single = names.Where(name => !Lanes.AreIn(read(name)));
        var locals = single.Take(MostLocals).ToDictionary(name => name, _ => Variable(typeof(double)));
        var value = new FormulaCompiler(name => locals.GetValueOrDefault(name) ?? read(name)).Emit(term);
        var result = use?.Invoke(value) ?? value;
        return Block(locals.Values, [.. locals.Select(local => Assign(local.Value, read(local.Key))), result]);
    }

    private static Expression Negated(Expression value) => Lanes.AreIn(value) ? Lanes.Negated(value) : Negate(value);

    private static Expression If(Expression condition, Expression then, Expression otherwise) =>
        Lanes.AreIn(condition, then, otherwise)
            ? Lanes.If(condition, then, otherwise)
            : Condition(NotEqual(condition, Constant(0.0)), then, otherwise);

    private static Expression Apply(string function, Expression argument) =>
        Lanes.AreIn(argument) ? Lanes.Apply(function, Unary[function], argument) : Call(Unary[function].Method, argument);

    private static Expression Apply(string symbol, Expression left, Expression right) => symbol switch
    {
        "^" or "**" when right is ConstantExpression { Value: double whole and (2 or 3 or 4) } => Raise(left, (int)whole),
        _ when Lanes.AreIn(left, right) => Lanes.Apply(symbol, left, right),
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
        "^" or "**" => Power(left, right),
        _ => Call(Folded[symbol].Method, left, right),
    };

    private static ConditionalExpression Truth(Expression condition) => Condition(condition, Constant(1.0), Constant(0.0));

    // Small whole powers are most of a formula, and multiplying is many times faster than Math.Pow.
    private static BlockExpression Raise(Expression value, int exponent)
    {
        var once = Variable(value.Type);
        var factors = Enumerable.Repeat<Expression>(once, exponent);
        return Block([once], Assign(once, value), factors.Aggregate(Multiply));
    }

    private Expression Emit(Term term) => term switch
    {
        Term.Constant constant => Constant(constant.Value),
        Term.Name name => name.Text == Pi ? Constant(Math.PI) : variable(name.Text),
        Term.Negation negation => Negated(Emit(negation.Operand)),
        Term.Chain chain => Fold(chain.First, chain.Rest),
        Term.Call { Function.Text: "if", Arguments: var parts } => If(Emit(parts[0]), Emit(parts[1]), Emit(parts[2])),
        Term.Call { Arguments: [var only] } call => Apply(call.Function.Text, Emit(only)),
        Term.Call call => Fold(call.Arguments[0], call.Arguments.Skip(1).Select(argument => (call.Function.Text, argument))),
        _ => throw new ArgumentOutOfRangeException(nameof(term)),
    };

    // A running total breaks a long chain into shallow pieces, in the same order of operations.
    private BlockExpression Fold(Term first, IEnumerable<(string Operator, Term Operand)> rest)
    {
        var single = Variable(typeof(double));
        var lanes = Variable(typeof(Vector<double>));
        BinaryExpression Kept(Expression value) => Assign(Lanes.AreIn(value) ? lanes : single, value);
        List<BinaryExpression> steps = [Kept(Emit(first))];
        foreach (var piece in rest.Chunk(DeepestChain))
        {
            steps.Add(Kept(piece.Aggregate(steps[^1].Left, (total, link) => Apply(link.Operator, total, Emit(link.Operand)))));
        }

        return Block(steps.Select(step => (ParameterExpression)step.Left).Distinct(), steps);
    }
}
