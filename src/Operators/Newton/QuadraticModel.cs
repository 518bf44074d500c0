namespace Spsa.Rx;

/// <summary>An iterate with a model of the objective, ½xᵀHx − bᵀx. It is flat until something has been measured.</summary>
public sealed record QuadraticModel
{
    /// <summary>The most variables that a model takes. It costs of order d² evaluations, and d³ operations to solve.</summary>
    public const int MostVariables = 100;

    internal QuadraticModel(Iterate at)
    {
        var zeros = Vec.Repeat(0, at.X.Length);
        At = at;
        Hessian = SymmetricMatrix.Zero(at.X.Length);
        Linear = zeros;
        Widths = zeros;
        Own = new(0, at.X, zeros);
    }

    /// <summary>The iterate.</summary>
    public Iterate At { get; internal init; }

    /// <summary>H.</summary>
    internal SymmetricMatrix Hessian { get; init; }

    /// <summary>b, which is Hx − g at any point.</summary>
    internal Vec Linear { get; init; }

    /// <summary>How far the model may be trusted at first along each variable, or 0 if that has shown no effect.</summary>
    internal Vec Widths { get; init; }

    /// <summary>The agent's own latest round that the model takes in.</summary>
    internal LastRound Own { get; init; }

    /// <summary>The model's gradient at a point: Hx − b.</summary>
    public Vec SlopeAt(Vec x)
    {
        Require.That(x.Length == Hessian.Size, x, $"of length {Hessian.Size}, as the iterate is");
        return Hessian.Times(x) - Linear;
    }

    internal static Vec Checked(Vec start) => Require.That(
        start.Length <= MostVariables,
        start,
        $"of at most {MostVariables} variables for a quadratic model, but has {start.Length}. For more, use Methods.Tracking");
}
