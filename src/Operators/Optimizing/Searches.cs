namespace Spsa.Rx;

/// <summary>A tuner, and the map from its coordinates to the parameters.</summary>
internal sealed record Search(Space Space, Desk Desk)
{
    public Vec Answer => Space.Decode(Desk.Tuner.At.X);

    public static Search From(Space space, Vec start, Seed seed, int batch) => new(space, new(new(space.Encode(start), seed, batch, space.Room)));
}

/// <summary>Chooses who gets each round: the search over all parameters, or one that polishes the rest while the integers are held.</summary>
/// <remarks>Rounding integers at random is noise, which can drown the other parameters. Holding them takes it away.</remarks>
internal sealed class Searches(IReadOnlyList<Parameter> parameters, Vec start, Vec from, Seed seed, int batch) : IDisposable
{
    private const int SteadyRounds = 6;

    private readonly int[] wholes = [.. Enumerable.Range(0, start.Length).Where(i => parameters[i] is { Type: ParameterType.Whole } whole && whole.Min < whole.Max)];
    private Search? polish;
    private Vec last;
    private Vec onward;
    private long neighbours;
    private bool adopted;
    private int steady;

    public Search Main { get; } = Search.From(new(parameters, start), from, seed, batch);

    /// <summary>The number of the present round, from 1.</summary>
    public long Step { get; private set; } = 1;

    /// <summary>The main search keeps one round in three, since it can move many integers at once.</summary>
    public Search Current => polish is { Desk.Tuner.Stop: StopReason.None } && Step % 3 != 0 ? polish : Main;

    /// <summary>The search whose answer is to be believed.</summary>
    public Search Leader => polish is { Desk.Tuner.SawSignal: true } || (polish is not null && adopted) ? polish : Main;

    /// <summary>Other integers to try in this round: further along the last success, the main search's, or the held ones with one moved by 1.</summary>
    public Vec? Rival { get; private set; }

    /// <summary>Takes the values of the current search's probe, then the rival's.</summary>
    public void HandIn(Vec values)
    {
        var asked = Current;
        asked.Desk.HandIn(values[..asked.Desk.Waiting.Count]);
        Step++;
        if (Rival is { } rival && polish!.Desk.Tuner is var incumbent && values[^1] < incumbent.Value.Mean - (5 * incumbent.Noise))
        {
            // What worked is tried again at twice the length, so a long way takes few rounds.
            var before = polish.Answer;
            onward = Vec.Generate(rival.Length, i => wholes.Contains(i) ? Math.Clamp((3 * rival[i]) - (2 * before[i]), parameters[i].Min, parameters[i].Max) : rival[i]);
            Hold(rival);
            adopted = true;
        }
        else if (wholes.Length > 0 && polish is null)
        {
            var answer = Main.Answer;
            (steady, last) = (last.Length > 0 && Agree(answer, last) ? steady + 1 : 0, answer);
            if (steady == SteadyRounds)
            {
                Hold(answer);
            }
        }

        Rival = polish is { Desk.Tuner.At.Step: >= 1 } ? Challenge(polish.Answer) : default(Vec?);
    }

    public void Dispose()
    {
        Main.Desk.Dispose();
        polish?.Desk.Dispose();
    }

    private bool Agree(Vec one, Vec other) => Array.TrueForAll(wholes, i => one[i] == other[i]);

    private void Hold(Vec at)
    {
        polish?.Desk.Dispose();
        var holding = parameters.Select((parameter, i) => parameter.Type == ParameterType.Whole ? parameter with { Min = at[i], Max = at[i] } : parameter);
        polish = Search.From(new([.. holding], start), at, seed.For(Step), batch);
    }

    private Vec Challenge(Vec best)
    {
        (var further, onward) = (onward, default);
        if (further.Length > 0 && !Agree(further, best))
        {
            return further;
        }

        if (Step % 3 == 1 && Main.Answer is var other && !Agree(other, best))
        {
            return other;
        }

        var (i, up) = (wholes[neighbours / 2 % wholes.Length], neighbours++ % 2 == 0);
        var move = best[i] == parameters[i].Min || (up && best[i] < parameters[i].Max) ? 1 : -1;
        return Vec.Generate(best.Length, k => k == i ? best[k] + move : best[k]);
    }
}
