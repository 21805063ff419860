using Spectre.Console;
using Spectre.Console.Rendering;

namespace QCStream.Cli.Terminal;

/// <summary>
/// One bar for each phase of a run. A thread of its own draws them, and starts late enough that a quick run shows
/// nothing.
/// </summary>
internal sealed class ProgressBars : IDisposable
{
    private const int Delay = 250, Refresh = 100;

    private readonly RunProgress progress;
    private readonly Dictionary<RunProgress.Phase, ProgressTask> tasks = [];
    private readonly ManualResetEventSlim finished = new();
    private readonly Lock gate = new();
    private readonly Thread painter;
    private IAnsiConsole? console;

    public ProgressBars(RunProgress progress)
    {
        this.progress = progress;
        painter = new Thread(Paint) { IsBackground = true, Name = "qcstream progress" };
        painter.Start();
    }

    /// <summary>Prints a line above the bars. It does so under the lock, so that they cannot start meanwhile.</summary>
    public bool TryPrint(string line)
    {
        lock (gate)
        {
            console?.WriteLine(line);
            return console is not null;
        }
    }

    public void Dispose()
    {
        finished.Set();
        painter.Join();
    }

    private void Paint()
    {
        if (finished.Wait(Delay))
        {
            return;
        }

        var terminal = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Console.Error),
            Interactive = InteractionSupport.Yes,
        });
        var details = new DetailColumn();
        terminal.Progress().AutoClear(true).AutoRefresh(false)
            .Columns(
                new TaskDescriptionColumn { Alignment = Justify.Left }, new ProgressBarColumn { Width = 20 }, details)
            .Start(context =>
            {
                lock (gate)
                {
                    console = terminal;
                }

                do
                {
                    Draw(context, details);
                }
                while (!finished.Wait(Refresh));
            });
    }

    private void Draw(ProgressContext context, DetailColumn details)
    {
        foreach (var phase in progress.Phases.Where(phase => phase.Started))
        {
            var task = tasks.GetValueOrDefault(phase) ?? (tasks[phase] = context.AddTask(phase.Name, maxValue: 1));
            task.IsIndeterminate = phase == progress.Active && phase.Share is null;
            task.Value = phase == progress.Active ? phase.Share ?? 0 : 1;
            details.Texts[task.Id] = progress.Describe(phase);
        }

        context.Refresh();
    }

    private sealed class DetailColumn : ProgressColumn
    {
        public System.Collections.Concurrent.ConcurrentDictionary<int, string> Texts { get; } = [];

        protected override bool NoWrap => true;

        public override IRenderable Render(RenderOptions options, ProgressTask task, TimeSpan deltaTime) =>
            new Spectre.Console.Text(Texts.GetValueOrDefault(task.Id, "")).Overflow(Overflow.Ellipsis);
    }
}
