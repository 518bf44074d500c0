using System.Text.Json;
using System.Text.Json.Serialization;

namespace Spsa.Rx.Suite;

/// <summary>
/// Minimises objectives that another program evaluates, in lines of JSON. bench/outside/tuner.py is the other end.
/// </summary>
internal static class Server
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter() },
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    public static void Run()
    {
        while (Receive<Request>() is { } request)
        {
            var options = new OptimizeOptions
            {
                Budget = request.Budget,
                Seed = request.Seed,
                Parameters = [.. request.Settings.Select(setting => setting.ToParameter())],
            };
            var answer = Optimize.Minimize(Evaluate, [.. request.Settings.Select(setting => setting.Start)], options);
            Send(new { Answer = answer.X.ToArray() });
        }
    }

    private static double Evaluate(Vec x, Seed seed)
    {
        Send(new { X = x.ToArray(), Seed = seed.Value >> 33 });
        return Receive<double>();
    }

    private static void Send<T>(T message) => Console.WriteLine(JsonSerializer.Serialize(message, Json));

    private static T? Receive<T>() => Console.ReadLine() is { } line ? JsonSerializer.Deserialize<T>(line, Json) : default;

    private sealed record Request(long Budget, long Seed, Setting[] Settings);

    private sealed record Setting(string Name, ParameterType Type, double Start, double Min, double Max, string[] Labels)
    {
        public Parameter ToParameter() =>
            Type == ParameterType.Choice ? Parameter.Choice(Name, Labels) : new(Name) { Type = Type, Min = Min, Max = Max };
    }
}
