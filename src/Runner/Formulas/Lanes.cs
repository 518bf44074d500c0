using System.Linq.Expressions;
using System.Numerics;
using static System.Linq.Expressions.Expression;
using Doubles = System.Numerics.Vector<double>;

namespace Spsa.Rx.Runner;

/// <summary>A formula's operations on several rows at once, one in each lane of a processor's vector.</summary>
/// <remarks>Each lane is rounded as a single number is. A function with no exact vector form is called for each lane.</remarks>
internal static class Lanes
{
    private static readonly Dictionary<string, Func<Doubles, Doubles>> ExactUnary = new()
    {
        ["sqrt"] = Vector.SquareRoot,
        ["abs"] = Vector.Abs,
        ["floor"] = Vector.Floor,
    };

    public static int Count => Doubles.Count;

    /// <summary>Whether any of these has a value for each lane, and not one for all.</summary>
    public static bool AreIn(params Expression[] values) => values.Any(value => value.Type == typeof(Doubles));

    /// <summary>The value in every lane, unless it has lanes already.</summary>
    public static Expression Broadcast(Expression value) => AreIn(value) ? value : CallOf<double, Doubles>(Vector.Create, value);

    // This flips the sign of a zero too, as 0 − x would not.
    public static Expression Negated(Expression value) => ExclusiveOr(value, Broadcast(Constant(-0.0)));

    public static Expression Apply(string symbol, Expression left, Expression right)
    {
        (left, right) = (Broadcast(left), Broadcast(right));
        Expression Of(Func<Doubles, Doubles, Doubles> operation) => Call(operation.Method, left, right);
        Expression Truth(Expression mask) => And(mask, Broadcast(Constant(1.0)));
        return symbol switch
        {
            "+" => Add(left, right),
            "-" => Subtract(left, right),
            "*" => Multiply(left, right),
            "/" => Divide(left, right),
            "<" => Truth(Of(Vector.LessThan<double>)),
            "<=" => Truth(Of(Vector.LessThanOrEqual<double>)),
            ">" => Truth(Of(Vector.GreaterThan<double>)),
            ">=" => Truth(Of(Vector.GreaterThanOrEqual<double>)),
            "==" => Truth(Of(Vector.Equals<double>)),
            "!=" => Truth(OnesComplement(Of(Vector.Equals<double>))),
            "^" or "**" => Of(Power),
            "min" => Of(Vector.Min),
            "max" => Of(Vector.Max),
            _ => throw new ArgumentOutOfRangeException(nameof(symbol)),
        };
    }

    public static Expression Apply(string name, Func<double, double> function, Expression argument) =>
        ExactUnary.TryGetValue(name, out var exact)
            ? Call(exact.Method, argument)
            : Call(typeof(Lanes), nameof(Map), null, Constant(function), argument);

    public static Expression If(Expression condition, Expression then, Expression otherwise) =>
        Call(typeof(Lanes), nameof(Select), null, Broadcast(condition), Broadcast(then), Broadcast(otherwise));

    /// <summary>The sum with one lane after another added to it, which is the order of the rows.</summary>
    public static Expression AddInOrder(Expression sum, ParameterExpression values)
    {
        Func<Doubles, int, double> lane = Vector.GetElement;
        return Enumerable.Range(0, Count).Aggregate(sum, (total, k) => Add(total, Call(lane.Method, values, Constant(k))));
    }

    private static MethodCallExpression CallOf<T, TResult>(Func<T, TResult> function, Expression argument) =>
        Call(function.Method, argument);

    private static Doubles Select(Doubles condition, Doubles then, Doubles otherwise) =>
        Vector.ConditionalSelect(Vector.Equals(condition, Doubles.Zero), otherwise, then);

    private static Doubles Map(Func<double, double> function, Doubles arguments)
    {
        Span<double> values = stackalloc double[Count];
        arguments.CopyTo(values);
        foreach (ref var value in values)
        {
            value = function(value);
        }

        return new(values);
    }

    private static Doubles Power(Doubles bases, Doubles exponents)
    {
        Span<double> values = stackalloc double[Count];
        for (var lane = 0; lane < values.Length; lane++)
        {
            values[lane] = Math.Pow(bases[lane], exponents[lane]);
        }

        return new(values);
    }
}
