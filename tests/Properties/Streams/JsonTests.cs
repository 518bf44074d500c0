using System.Text.Json;
using System.Text.Json.Serialization;

namespace Spsa.Rx.Tests;

public partial class JsonTests
{
    private static readonly Iterate Sample = new([1, -2.5, 1e21], 7) { Failed = 3, FailedInARow = 2 };

    private static readonly JsonSerializerOptions Snake = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };

    private static readonly JsonSerializerOptions Quoted = new()
    {
        NumberHandling = JsonNumberHandling.WriteAsString | JsonNumberHandling.AllowReadingFromString,
    };

    private static readonly JsonSerializerOptions Nulls = new() { Converters = { new NullForNaN() } };

    [Property]
    public void Any_vector_comes_back_with_the_same_bits(double[] values)
    {
        Vec vector = [.. values, -0.0, double.Epsilon, double.NaN, double.NegativeInfinity, double.PositiveInfinity];
        static long Bits(double value) => double.IsNaN(value) ? -1 : BitConverter.DoubleToInt64Bits(value);
        Assert.Equal(vector.Select(Bits), Again(vector).Select(Bits));
    }

    [Fact]
    public void An_iterate_is_written_as_in_the_release_and_comes_back_with_its_failures()
    {
        AssertStored("""{"X":[1,-2.5,1E+21],"Step":7,"Failed":3,"FailedInARow":2}""", JsonSerializerOptions.Default);
        AssertStored("""{"x":[1,-2.5,1E+21],"step":7,"failed":3,"failedInARow":2}""", JsonSerializerOptions.Web);
        AssertStored("""{"x":[1,-2.5,1E+21],"step":7,"failed":3,"failed_in_a_row":2}""", Snake);
        AssertStored("""{"X":["1","-2.5","1E+21"],"Step":"7","Failed":"3","FailedInARow":"2"}""", Quoted);
        AssertStored("""{"X":[1,-2.5,1E+21],"Step":7,"Failed":3,"FailedInARow":2}""", Generated.Default.Options);
    }

    [Fact]
    public void A_message_is_written_as_in_the_release() =>
        Assert.Equal("""{"Sent":2,"Value":[3],"From":1}""", JsonSerializer.Serialize(new Message<Vec>(1, 2, [3])));

    [Fact]
    public void A_converter_for_doubles_applies_to_each_coordinate()
    {
        Assert.Equal("[1,null]", JsonSerializer.Serialize(Vec.Of(1, double.NaN), Nulls));
        Assert.Equal(Vec.Of(1, double.NaN), JsonSerializer.Deserialize<Vec>("[1,null]", Nulls));
    }

    [Theory]
    [InlineData("""{"X":null}""", "Expected a vector, but found Null")]
    [InlineData("""{"X":3}""", "Expected a vector, but found Number")]
    [InlineData("""{"X":[1,null]}""", "Coordinate 1")]
    [InlineData("""{"X":[[1]]}""", "Coordinate 0")]
    [InlineData("""{"X":["1"]}""", "Coordinate 0")]
    [InlineData("""{"X":[1,2,1e999]}""", "Coordinate 2")]
    [InlineData("""{"x":[1],"step":1}""", "'X'")]
    public void What_is_no_iterate_is_refused(string json, string complaint) =>
        Assert.Contains(complaint, Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<Iterate>(json)).Message);

    [Fact]
    public void Only_a_vector_that_may_be_absent_may_be_null() => Assert.Null(JsonSerializer.Deserialize<Vec?>("null"));

    [Fact]
    public void The_other_values_come_back_whole()
    {
        static void Check<T>(T value) => Assert.Equal(value, Again(value));
        Check(default(Vec));
        Check(new Seed(ulong.MaxValue));
        Check(new Block(2, 3));
        Check(new Message<Vec>(4, 5, [6]));
        Check(new Trial([1, 2], 3, 4, 5));
        Check(new Gradient(Sample, [4, 5, 6]));
        Check(new Direction(Sample, [1, -1, 1, -1, 1, 1], 0.5));
        Check(new Box([0, double.NegativeInfinity], [1, 2]));
        Check(new OdeDistance(1, 2));
        Check(new Condition("a", "b", true));
    }

    [Fact]
    public void A_value_without_its_vectors_is_refused()
    {
        Type[] types = [typeof(Trial), typeof(Gradient), typeof(Box)];
        Assert.All(types, type => Assert.Throws<JsonException>(() => JsonSerializer.Deserialize("{}", type)));
        Assert.Throws<ArgumentOutOfRangeException>("variance", () => JsonSerializer.Deserialize<Direction>("{}"));
    }

    [Fact]
    public void What_holds_a_function_is_refused()
    {
        static void Check<T>(T value) => Assert.Throws<NotSupportedException>(() => Again(value));
        Check(Gain.Constant(1));
        Check(Radius.Auto);
        Check(Latency.Fixed(1));
        Check(Noise.Normal(1));
        Check(Channel.Perfect);
        Check(Perturbation.Bernoulli(1));
        Check(Runs.Sphere);
        Check(new Calibration(1, 1, 0, 0));
    }

    [Fact]
    public void A_probe_is_refused_since_its_points_are_not_written()
    {
        var probe = Probe.Of(Sample, [[1, 2, 3]]);
        Assert.Contains("Store its trials", Assert.Throws<NotSupportedException>(() => Again(probe)).Message);
        Assert.Throws<NotSupportedException>(() => Again(new Measurement(probe, [1])));
    }

    private static T? Again<T>(T value) => JsonSerializer.Deserialize<T>(JsonSerializer.Serialize(value));

    private static void AssertStored(string json, JsonSerializerOptions options)
    {
        Assert.Equal(json, JsonSerializer.Serialize(Sample, options));
        var read = JsonSerializer.Deserialize<Iterate>(json, options);
        Assert.Equal((Sample, 3, 2), (read, read.Failed, read.FailedInARow));
    }

    [JsonSerializable(typeof(Iterate))]
    private sealed partial class Generated : JsonSerializerContext;

    private sealed class NullForNaN : JsonConverter<double>
    {
        public override double Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Null ? double.NaN : reader.GetDouble();

        public override void Write(Utf8JsonWriter writer, double value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize<double?>(writer, double.IsNaN(value) ? null : value);
    }
}
