using QCStream.Models;
using QCStream.Search.Solvers;
using QCStream.Search.Solvers.Catalog;

namespace QCStream.Tests.Solvers;

public class SolverCatalogTests
{
    private static readonly Dictionary<string, double> None = [];

    [Fact]
    public void A_solver_that_does_not_fit_is_refused_with_those_that_do()
    {
        (string Name, Model Model, string Fitting)[] cases =
        [
            ("fdts", Model.Edge(0.9m), "auto, nuqclq, nuqclq-gdi, brkga-ig, brkga-ls, rls, dls"),
            ("nuqclq", Model.Edge(0.9m, 0.5m), "auto, rls, dls"),
            ("brkga-ls", Model.Degree(0.5m), "auto, rls, dls, iterqc"),
            ("iterqc", Model.Degree(0.49m), "auto, rls, dls"),
            ("rls", Model.Plex(2), "auto, dccplex, dccplex-gdi, fdts, fdts-gdi"),
            ("tabu", Model.Plex(2), "auto, dccplex, dccplex-gdi, fdts, fdts-gdi"),
        ];
        foreach (var (name, model, fitting) in cases)
        {
            string message = Assert.Throws<InputException>(() => SolverCatalog.Validate(name, model, None)).Message;
            Assert.StartsWith($"--solver {name} ", message);
            Assert.EndsWith($"choose one of {fitting}", message);
        }
    }

    [Theory]
    [InlineData("nuqclq", "nuqclq.betta", 0.5, "it takes nuqclq.beta, nuqclq.threshold, nuqclq.depth")]
    [InlineData("nuqclq", "gdi.p", 0.5, "--solver nuqclq has no such parameter")]
    [InlineData("nuqclq", "nuqclq.beta", 1.5, "a number from 0 to 1")]
    [InlineData("nuqclq", "nuqclq.beta", double.NaN, "a number from 0 to 1")]
    [InlineData("auto", "nuqclq.depth", 2.5, "a whole number from 1 to")]
    [InlineData("brkga-ig", "brkga.population", 2, "a whole number from 3 to 1000")]
    [InlineData("brkga-ls", "brkga.elite", 0.9, "keep their sum below 1")]
    public void A_wrong_parameter_is_refused_with_its_remedy(string solver, string name, double value, string remedy)
    {
        var error = Assert.Throws<InputException>(
            () => SolverCatalog.Validate(solver, Model.Edge(0.9m), new Dictionary<string, double> { [name] = value }));
        Assert.StartsWith($"--param {name}", error.Message);
        Assert.Contains(remedy, error.Message);
    }

    [Fact]
    public void Every_parameter_works_at_both_ends_of_its_range()
    {
        TestGraph[] graphs = [TestGraph.Random(60, 0.2, 1), TestGraph.Random(60, 0.7, 1)];
        foreach (Parameter parameter in SolverParameters.All)
        {
            string solver = parameter.Family switch
            {
                "gdi" => "fdts-gdi",
                "brkga" or "lsqclique" => "brkga-ls",
                var family => family,
            };
            Model model = SolverCatalog.Fitting(Model.Plex(2)).Contains(solver) ? Model.Plex(2) : Model.Edge(0.9m);
            double most = parameter.Name is "brkga.elite" or "brkga.mutants" ? 0.77 : parameter.Most;
            double[] ends = [parameter.Least, most];
            foreach (var (graph, value) in graphs.SelectMany(graph => ends.Select(value => (graph, value))))
            {
                Dictionary<string, double> given = new() { [parameter.Name] = value };
                SolverCatalog.Validate(solver, model, given);
                var task = new SearchTask(graph.ToSubgraph(), model, 1) { MaxSteps = 15_000 };
                Assert.True(graph.IsCommunity(model, SolverCatalog.Create(solver, given).Search(task).Members));
            }
        }
    }

    [Fact]
    public void The_manual_lists_every_solver_and_parameter()
    {
        string manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "solvers.md"));
        Assert.All(
            SolverCatalog.Names.Concat(SolverParameters.All.Select(parameter => parameter.Name)),
            name => Assert.Contains($"`{name}`", manual));
    }
}
