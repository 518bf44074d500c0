using System.CommandLine;
using System.Runtime.InteropServices;
using Spsa.Rx;
using Spsa.Rx.Runner;

Console.SetError(new BestEffortWriter(Console.Error));
var root = new RootCommand("Optimise what can only be measured, in one process or by many agents on a bad network.")
{
    SimulateCommand.Create(),
    new TuneCommand(Goal.Minimize).Create(),
    new TuneCommand(Goal.Maximize).Create(),
    StatusCommand.Create(),
    new AskCommand().Create(),
    new TellCommand().Create(),
    ReproduceCommand.Create(),
    VerifyCommand.Create(),
    AgentCommand.Create(),
    new WorkerCommand().Create(),
};

// The first signal asks the command to keep what it has and stop. A second ends the process at once.
using var interruption = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
using var onQuit = PosixSignalRegistration.Create(PosixSignal.SIGQUIT, Interrupt);

// A terminal that closes may send this twice, so it never ends the process at once. Under nohup it is ignored, and stays so.
using var onHangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Interrupt);

// Without the replacer, an argument that begins with @ is left alone.
var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
if (parsed.Errors.Count > 0)
{
    var command = parsed.CommandResult.Command == root ? "spsa" : $"spsa {parsed.CommandResult.Command.Name}";
    return Terminal.Refuse(parsed.Errors.Select(error => new Complaint(new(command), $"{error.Message} See {command} --help.")));
}

try
{
    var invocation = new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
    return await parsed.InvokeAsync(invocation, interruption.Token);
}
catch (OperationCanceledException) when (interruption.IsCancellationRequested)
{
    return ExitStatus.Interrupted;
}
catch (JournalException refused)
{
    Terminal.Say(refused.Message);
    return ExitStatus.BadInput;
}
catch (Spsa.Rx.Nats.JobFailedException failed)
{
    Terminal.Say($"spsa: A worker could not play a run. {failed.Message}");
    return ExitStatus.Failed;
}
catch (Exception error) when (WriteFailure.Is(error))
{
    Terminal.Say($"spsa: {error.Message}");
    return ExitStatus.Failed;
}

void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = signal.Signal == PosixSignal.SIGHUP || !interruption.IsCancellationRequested;
    interruption.Cancel();
}
