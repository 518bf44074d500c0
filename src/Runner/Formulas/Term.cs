namespace Spsa.Rx.Runner;

/// <summary>A parsed formula.</summary>
internal abstract record Term
{
    public sealed record Constant(double Value) : Term;

    public sealed record Name(string Text, int Offset) : Term;

    public sealed record Call(Name Function, IReadOnlyList<Term> Arguments) : Term;

    public sealed record Negation(Term Operand) : Term;

    /// <summary>Operators applied from left to right. A long sum stays flat, so its length needs no stack.</summary>
    public sealed record Chain(Term First, IReadOnlyList<(string Operator, Term Operand)> Rest) : Term;

    /// <summary>This term and all that it contains, from left to right.</summary>
    public IEnumerable<Term> Parts()
    {
        var waiting = new Stack<Term>([this]);
        while (waiting.TryPop(out var term))
        {
            yield return term;
            IEnumerable<Term> inside = term switch
            {
                Call call => call.Arguments,
                Negation negation => [negation.Operand],
                Chain chain => chain.Rest.Select(link => link.Operand).Prepend(chain.First),
                _ => [],
            };
            foreach (var part in inside.Reverse())
            {
                waiting.Push(part);
            }
        }
    }
}
