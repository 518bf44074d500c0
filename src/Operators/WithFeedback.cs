namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Puts each item to some stages as a question, and lets their answers change the questions that follow.</summary>
    /// <remarks>
    /// It is <c>Scan</c> with two pure steps, since several questions may be under way. Each subscription holds the newest state.
    /// </remarks>
    private static IObservable<TAnswer> WithFeedback<TIn, TState, TQuestion, TAnswer>(
        this IObservable<TIn> source,
        TState first,
        Func<TState, TIn, (TState State, TQuestion Question)> ask,
        Func<IObservable<TQuestion>, IObservable<TAnswer>> stages,
        Func<TState, TAnswer, TState> told) => Observable.Defer(() =>
    {
        var state = first;
        TQuestion Ask(TIn item)
        {
            (state, var question) = ask(state, item);
            return question;
        }

        return stages(source.Select(Ask)).Do(answer => state = told(state, answer));
    });
}
