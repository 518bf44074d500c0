using MathNet.Numerics.Distributions;

namespace Spsa.Rx.Suite;

/// <summary>Small simulations of queues, stock and schedules. Each gives one run's cost.</summary>
internal static class Simulations
{
    /// <summary>The mean stay at one server, plus the cost of its rate.</summary>
    public static double Queue(Vec x, Random random)
    {
        var (wait, total) = (0.0, 0.0);
        for (var n = 0; n < 120; n++)
        {
            var stay = wait + Exponential.Sample(random, x[0]);
            var untilNextArrival = Exponential.Sample(random, 2);
            total += stay;
            wait = Math.Max(0, stay - untilNextArrival);
        }

        return (total / 120) + (0.15 * x[0] * x[0]);
    }

    /// <summary>
    /// The daily cost of stock that is raised by x₁ above x₀ whenever it falls below x₀, and arrives two days later.
    /// </summary>
    public static double Stock(Vec x, Random random)
    {
        var held = x[0];
        var (tomorrow, later) = (0.0, 0.0);
        var cost = 0.0;
        for (var day = 0; day < 100; day++)
        {
            var demand = Exponential.Sample(random, 0.02);
            held = held + tomorrow - demand;
            tomorrow = later;
            later = held + tomorrow < x[0] ? x[0] + x[1] - held - tomorrow : 0;
            var holdingOrShortage = held > 0 ? held : -6 * held;
            var ordering = later > 0 ? 150 : 0;
            cost += holdingOrShortage + ordering;
        }

        return cost / 100;
    }

    /// <summary>Patients' waiting and the doctor's idling, for the gaps between appointments.</summary>
    public static double Clinic(Vec gaps, Random random)
    {
        var (wait, cost) = (0.0, 0.0);
        foreach (var gap in gaps)
        {
            var late = wait + LogNormal.Sample(random, 2.5, 0.5) - gap;
            wait = Math.Max(0, late);
            cost += late > 0 ? late : -2 * late;
        }

        return cost;
    }

    /// <summary>Less the takings from customers who each buy what is worth most to them above its price.</summary>
    public static double Prices(Vec prices, Random random)
    {
        double Worth(int product) => Gamma.Sample(random, 4, 0.4 / (1 + product));
        double PaidByOne()
        {
            var best = prices.Select((price, i) => (Surplus: Worth(i) - price, Price: price)).Max();
            return best.Surplus > 0 ? best.Price : 0;
        }

        return -Enumerable.Range(0, 60).Average(_ => PaidByOne());
    }

    /// <summary>The finish of a ladder of tasks, each of which waits for the two before, plus the cost of haste.</summary>
    public static double Schedule(Vec means, Random random)
    {
        var (last, before) = (0.0, 0.0);
        var cost = 0.0;
        for (var i = 0; i < means.Length; i++)
        {
            var begins = Math.Max(i % 3 == 0 ? last : 0, before);
            var duration = means[i] * Exponential.Sample(random, 1);
            (before, last) = (last, begins + duration);
            cost += (1 + (i % 2)) / means[i];
        }

        return Math.Max(last, before) + cost;
    }

    /// <summary>The mean way from calls to the nearer of two stations in a unit square.</summary>
    public static double Stations(Vec x, Random random) => Enumerable.Range(0, 30).Average(_ =>
    {
        var east = Triangular.Sample(random, 0, 1, 0.7);
        var north = Triangular.Sample(random, 0, 1, 0.3);
        var toFirst = Math.Abs(east - x[0]) + Math.Abs(north - x[1]);
        var toSecond = Math.Abs(east - x[2]) + Math.Abs(north - x[3]);
        return Math.Min(toFirst, toSecond);
    });

    /// <summary>
    /// The cost in a unit of time of parts that are replaced at a set age, or for ten times as much when they break.
    /// </summary>
    public static double Replacement(Vec age, Random random)
    {
        var lives = Enumerable.Range(0, 40).Select(_ => Weibull.Sample(random, 3, 20)).ToList();
        return lives.Sum(life => life < age[0] ? 10 : 1) / lives.Sum(life => Math.Min(life, age[0]));
    }

    /// <summary>The mean queue at a crossing, for its two green times. Each change of lights loses four seconds.</summary>
    public static double Signals(Vec green, Random random)
    {
        const double Departures = 0.5;
        var queues = new double[2];
        var cycle = green.Sum() + 8;
        var waited = 0.0;
        for (var phase = 0; phase < 60; phase++)
        {
            var road = phase % 2;
            var arrivals = road == 0 ? 0.2 : 0.1;
            var draining = Departures - arrivals;
            var red = cycle - green[road];
            var peak = queues[road] + (arrivals * red * Gamma.Sample(random, 6, 6));
            var left = Math.Max(0, peak - (draining * green[road]));

            // The waiting is the area under the queue: a trapezium while it grows, and another while it drains.
            var duringRed = (queues[road] + peak) * red / 2;
            var duringGreen = (peak + left) * (peak - left) / draining / 2;
            waited = waited + duringRed + duringGreen;
            queues[road] = left;
        }

        return waited / (30 * cycle);
    }

    /// <summary>Less a day's profit on five breads. Half of those who miss one try the next.</summary>
    public static double Bakery(Vec baked, Random random)
    {
        var (missed, profit) = (0.0, 0.0);
        for (var i = 0; i < baked.Length; i++)
        {
            var wanted = Gamma.Sample(random, 5, 0.5 / (1 + i)) + (missed / 2);
            var takings = (3 + i) * Math.Min(wanted, baked[i]);
            var cost = 2 * baked[i];
            profit = profit + takings - cost;
            missed = Math.Max(0, wanted - baked[i]);
        }

        return -profit;
    }

    /// <summary>The mean time through machines in a row, plus the cost of their rates.</summary>
    public static double Line(Vec rates, Random random)
    {
        var free = new double[rates.Length];
        var (arrival, total) = (0.0, 0.0);
        for (var job = 0; job < 60; job++)
        {
            arrival += Exponential.Sample(random, 1);
            var time = arrival;
            for (var i = 0; i < rates.Length; i++)
            {
                time = Math.Max(time, free[i]) + Exponential.Sample(random, rates[i]);
                free[i] = time;
            }

            total += time - arrival;
        }

        return (total / 60) + rates.Select((rate, i) => 0.3 * (1 + i) * rate).Sum();
    }

    /// <summary>The cost of tanks, and of the storm water that spills from each into the next.</summary>
    public static double Reservoirs(Vec sizes, Random random)
    {
        var (spilt, cost) = (0.0, 0.0);
        foreach (var size in sizes)
        {
            spilt = Math.Max(0, LogNormal.Sample(random, 2, 0.6) + (0.5 * spilt) - size);
            cost += size + (4 * spilt);
        }

        return cost;
    }
}
