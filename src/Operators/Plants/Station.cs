namespace Spsa.Rx;

/// <summary>An experimenter's place at a running plant.</summary>
public sealed class Station
{
    private readonly Experimenter agent;
    private readonly NetworkRun run;
    private readonly Broadcast<Iterate> turns = new();
    private readonly Broadcast<Vec> readings = new();
    private readonly IEnumerator<long> timetable;
    private Iterate own;
    private bool experimenting;

    internal Station(Experimenter agent, int index, Seed seed, NetworkRun run)
    {
        this.agent = agent;
        this.run = run;
        Index = index;
        Seed = seed;
        own = new(agent.Start, 0);
        Setting = agent.Start;
        timetable = agent.Timing.Steps(seed).GetEnumerator();
        timetable.MoveNext();
    }

    /// <summary>The agent's number.</summary>
    public int Index { get; }

    /// <summary>The agent's own seed.</summary>
    public Seed Seed { get; }

    /// <summary>The agent's own iterate, each time that its timing calls for an experiment.</summary>
    public IObservable<Iterate> Turns => turns;

    /// <summary>What the agent has set its controls to for the next step.</summary>
    internal Vec Setting { get; private set; }

    /// <summary>All the controls at the present step.</summary>
    internal Vec Controls { get; private set; }

    /// <summary>All the controls, one step after each experiment began.</summary>
    internal IObservable<Vec> Readings => readings;

    internal IDisposable Start() => agent.Pipeline(this).Subscribe(
        next =>
        {
            own = next;
            Setting = next.X;
            run.Report(Index, next);
        },
        run.EndWith);

    internal void Experiment(Vec setting)
    {
        Setting = setting;
        experimenting = true;
    }

    internal void Act(long step, Vec controls)
    {
        Controls = controls;
        if (experimenting)
        {
            experimenting = false;
            readings.OnNext(controls);
        }
        else if (step == timetable.Current)
        {
            timetable.MoveNext();
            turns.OnNext(own);
        }
    }
}
