using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Spsa.Rx.EndToEnd;

/// <summary>What the README and the manual show must work.</summary>
public class ManualTests : ClusterWorkspace
{
    private static readonly string[] Usings =
    [
        "System", "System.Collections.Generic", "System.Linq", "System.Threading", "System.Threading.Tasks",
        "System.Reactive.Linq", "Spsa.Rx",
    ];

    private static readonly MetadataReference[] References =
        [.. Assemblies.Select(path => MetadataReference.CreateFromFile(path))];

    private static string[] Assemblies => ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator);

    private static IEnumerable<string> Pages =>
        Directory.GetFiles(Path.Combine(Repository, "docs"), "*.md").Append(Path.Combine(Repository, "README.md"));

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_CSharp_snippet_compiles_and_runs(bool withServer)
    {
        var programs = Blocks("csharp").Where(code => code.Contains("NATS_URL") == withServer).Select(Compile).ToList();
        if (withServer)
        {
            Server();
            Environment.SetEnvironmentVariable("NATS_URL", Url);
        }

        Assert.NotEmpty(programs);
        Assert.All(programs, main =>
        {
            var running = Task.Run(() => main.Invoke(null, [Array.Empty<string>()]));
            Assert.True(running.Wait(Child.Patience));
        });
    }

    [Fact]
    public void The_READMEs_example_is_the_example_project() =>
        Assert.Contains(File.ReadAllText(Example("Pipeline/Program.cs")), Blocks("csharp"));

    [Fact]
    public void The_files_that_are_shown_can_be_used()
    {
        Assert.NotEmpty(Spsa("simulate", Write("s.toml", Assert.Single(Blocks("toml"))), "--json").Json["cells"]!.AsArray());
        var parameters = Write("p.csv", Assert.Single(Blocks("csv"), table => table.Contains("name,start")));
        var given = Write("g.csv", Assert.Single(Blocks("csv"), table => table.Contains(",value\n")));
        Spsa("minimize", "--params", parameters, "--given", given, "--budget", "20", "--formula", "pressure + layers + rate")
            .Ends(0);
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading() => Assert.All(Pages, page =>
        Assert.All(Regex.Matches(File.ReadAllText(page), @"\]\((?!https:)([^)#]*)#?([^)]*)\)"), link =>
        {
            var (file, heading) = (link.Groups[1].Value, link.Groups[2].Value);
            var target = file == "" ? page : Path.Combine(Path.GetDirectoryName(page)!, file);
            Assert.True(Path.Exists(target), target);
            var line = $"# {heading.Replace('-', ' ')}\n";
            Assert.True(heading == "" || File.ReadAllText(target).Contains(line, StringComparison.OrdinalIgnoreCase), link.Value);
        }));

    [Fact]
    public void Every_commands_help_has_an_example()
    {
        var listing = Spsa("--help").Ends(0).Output.Split("Commands:")[1];
        var commands = Regex.Matches(listing, @"^  (\w+)", RegexOptions.Multiline).Select(line => line.Groups[1].Value).ToList();
        Assert.Equal(10, commands.Count);
        Assert.All(commands, command => Assert.Contains($"Example: spsa {command} ", Spsa(command, "--help").Ends(0).Output));
    }

    private static IEnumerable<string> Blocks(string language) => Pages
        .SelectMany(page => Regex.Matches(File.ReadAllText(page), $"```{language}\n(.*?)```", RegexOptions.Singleline))
        .Select(block => block.Groups[1].Value);

    private static MethodInfo Compile(string code)
    {
        using var image = new MemoryStream();
        string[] sources = [string.Concat(Usings.Select(name => $"global using {name};")), code];
        var trees = sources.Select(text => CSharpSyntaxTree.ParseText(text));
        var options = new CSharpCompilationOptions(OutputKind.ConsoleApplication)
            .WithNullableContextOptions(NullableContextOptions.Enable);
        var result = CSharpCompilation.Create("Snippet", trees, References, options).Emit(image);
        Assert.True(result.Success, $"{string.Join('\n', result.Diagnostics)}\n{code}");
        return Assembly.Load(image.ToArray()).EntryPoint!;
    }
}
