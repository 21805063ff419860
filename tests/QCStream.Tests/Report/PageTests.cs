using QCStream.Runs.Report;
using QCStream.Runs.Results;
using QCStream.Tests.Families;

namespace QCStream.Tests.Report;

/// <summary>The report as an analyst meets it, in a real browser.</summary>
public sealed class PageTests(Chromium browser) : IClassFixture<Chromium>, IDisposable
{
    // A 10-clique that lacks one edge and has the loose member 10; a 6-clique and a triangle that hang on it.
    private static readonly TestGraph Padded = new(33,
    [
        .. TestGraph.Clique(0, 10).Where(edge => edge != (9, 8)), .. Enumerable.Range(0, 6).Select(v => (v, 10)),
        .. TestGraph.Clique(20, 6), .. TestGraph.Clique(30, 3), (0, 20), (1, 21), (25, 30),
    ]);

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [SkippableFact]
    public async Task The_answer_comes_first_and_the_matrix_shows_exactly_the_graphs_edges()
    {
        await using var report = await browser.Open(Run(Padded.Edges));

        Assert.Equal("The largest community has 11 members", await report.Text("h1"));
        Assert.Equal("Proved optimal", await report.Text("#verdict .badge"));
        Assert.Equal("10", await report.Text(".members.loose bdi"));
        int[] members = [.. (await report.Texts(".members bdi")).Select(int.Parse)];
        Assert.Equal(Enumerable.Range(0, 11), members.Order());
        Assert.Equal(
            members.Select(u => members.Select(v => u == v ? "diagonal"
                : !Padded.Rows[u].Contains(v) ? "gap" : u == 10 || v == 10 ? "warm-fill" : "edge").ToArray()),
            await report.Cells("#community canvas", 11));
        Assert.Equal(["#1 and #2", "2", "#2 and #3", "1"], await report.Texts("#overview td"));
        Assert.Equal(
            ["Core 2: 3 vertices", "Core 5: 6 vertices", "Core 6: 1 vertex", "Core 8: 10 vertices"],
            await report.Page.EvaluateExpressionAsync<string[]>(
                "[...document.querySelectorAll('#cores title')].map(n => n.textContent)"));
        Assert.Equal(2, (await report.Texts("#timeline path")).Length);
        Assert.Contains("Ingest", await report.Text("#stages"));
        Assert.Contains($"{Padded.Edges.Count()} edges", await report.Text("#funnel"));
        Assert.Empty(await report.Texts(".note, #changes"));
        Assert.Equal(
            ["Size 3: 1 community", "Size 6: 1 community", "Size 11: 1 community"],
            await report.Page.EvaluateExpressionAsync<string[]>(
                "[...document.querySelectorAll('#sizes title')].map(n => n.textContent)"));
        Assert.Equal("20100.0%", await report.Text("#sizes .value"));
    }

    [SkippableTheory]
    [InlineData(1, 2, "Whole list")]
    [InlineData(1, 3, "Not proved whole")]
    [InlineData(0.5, 11, "Partial list")]
    public async Task The_page_says_how_complete_the_list_is(double searched, int left, string badge)
    {
        string result = Run(Padded.Edges);
        var record = ResultFolder.ReadRecord(result) with { Searched = searched, RemainderBound = left };
        File.WriteAllText(Path.Combine(result, ResultFolder.Record), record.ToJson());
        ReportWriter.Rewrite(result);
        await using var report = await browser.Open(result);

        Assert.Equal(badge, await report.Text("#list .badge"));
    }

    [SkippableFact]
    public async Task The_keyboard_alone_sorts_chooses_reads_a_cell_and_looks_up_a_vertex()
    {
        await using var report = await browser.Open(Run(Padded.Edges));

        await report.Press("Tab", "Tab", "Tab", "Tab", "Enter", "Enter");
        Assert.Equal(["3", "6", "11"], await report.Texts("#communities td:nth-child(2)"));
        await report.Press("Tab", "Tab", "Tab", "Tab", "Tab", "Tab", "ArrowUp");
        Assert.Equal("Community 2: 6 members", await report.Text("#community h2"));
        await report.Press("Tab", "ArrowRight");
        Assert.Equal("20 and 21: edge", await report.Text("#community .readout"));

        await report.Search("31");
        Assert.Equal("Vertex 31 is in community 3.", await report.Text("#matches"));
        Assert.Equal("31", await report.Text(".members .found bdi"));
        await report.Search("99");
        Assert.Equal("99 is in no reported community.", await report.Text("#matches"));
        Assert.Empty(await report.Texts("#communities td, #community"));
    }

    [SkippableFact]
    public async Task Labels_stay_text()
    {
        string[] labels =
            ["</script><script>console.log(1)</script>", "<img src=x onerror=console.log(2)>", "<!--<script>",
             "/* data */&amp;", "a\u001b31m\u202eb", "Zoë 李 🙂"];
        string input = folder.Write("<b>labels.csv", "source,target\n"
            + string.Concat(TestGraph.Clique(0, 6).Select(edge => $"\"{labels[edge.U]}\",\"{labels[edge.V]}\"\n")));
        await using var report = await browser.Open(Run(input));

        Assert.Equivalent(labels.Select(text => text.Replace("\u001b", @"\u001b").Replace("\u202e", @"\u202e")),
            await report.Texts(".members bdi"), strict: true);
        Assert.StartsWith("<b>labels.csv", await report.Text("#source"));
        await report.Search("<IMG");
        Assert.Equal(labels[1], await report.Text(".members .found bdi"));
    }

    [SkippableFact]
    public async Task A_narrow_dark_screen_needs_no_sideways_scrolling_and_the_theme_can_be_switched()
    {
        const string Brightness = "parseInt(getComputedStyle(document.body).backgroundColor.slice(4))";
        await using var report = await browser.Open(Run(Padded.Edges), width: 340, dark: true);

        Assert.InRange(await report.Page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"), 0, 340);
        Assert.InRange(await report.Page.EvaluateExpressionAsync<int>(Brightness), 0, 50);
        await report.Press("Tab", "Enter");
        Assert.InRange(await report.Page.EvaluateExpressionAsync<int>(Brightness), 200, 255);
        Assert.Equal("edge", (await report.Cells("#community canvas", 11))[0][1]);
    }

    [SkippableFact]
    public async Task Shared_members_show_in_the_plot_and_in_the_lookup()
    {
        await using var report = await browser.Open(
            Run([.. TestGraph.Clique(0, 8), .. TestGraph.Clique(6, 7)], "--gamma", "1", "--max-overlap", "0.3"));

        Assert.Equal(["#1 and #2", "2", "0"], await report.Texts("#overview td"));
        string[] lastRow = (await report.Cells("#overview canvas", 13))[12];
        Assert.Equal(
            [.. Enumerable.Repeat("gap", 6), "shared", "shared", "edge", "edge", "edge", "edge", "gap"], lastRow);
        await report.Search("7");
        Assert.Equal("Vertex 7 is in communities 1, 2.", await report.Text("#matches"));
    }

    [SkippableFact]
    public async Task An_unproved_answer_states_its_gap()
    {
        string result = Run(TestGraph.Random(300, 0.5, seed: 1).Edges, "--max-steps", "50", "--top", "1");
        var run = ResultFolder.ReadRecord(result);
        await using var report = await browser.Open(result);

        Assert.Equal($"The largest community found has {run.Best.Size} members", await report.Text("h1"));
        Assert.Equal($"Gap of {run.UpperBound - run.Best.Size}", await report.Text("#verdict .badge"));
    }

    [SkippableFact]
    public async Task An_empty_result_says_so()
    {
        await using var report = await browser.Open(Run([(1, 2), (2, 3)]));

        Assert.Equal("No community was found", await report.Text("h1"));
        Assert.Empty(await report.Texts("#explorer, #overview"));
    }

    [SkippableFact]
    public async Task A_result_too_large_for_the_page_stays_under_5_MB_and_says_what_is_left_out()
    {
        string padding = new('<', 60);
        string input = folder.Write("many.csv", "source,target\n" + string.Concat(Enumerable.Range(0, 12_000)
            .SelectMany(i => TestGraph.Clique(3 * i, 3)).Select(edge => $"{padding}{edge.U},{padding}{edge.V}\n")));
        string result = Run(input, "--top", "100000");
        await using var report = await browser.Open(result);

        Assert.InRange(new FileInfo(Path.Combine(result, "report.html")).Length, 4_000_000, 5_000_000);
        Assert.Matches(@"first 10,000 of 12,000 communities\. Members and the search cover the first \d,\d{3}\.",
            await report.Text("#partial"));
        await report.Page.FocusAsync("#communities tbody tr");
        await report.Press("End");
        Assert.Equal("Community 10,000: 3 members", await report.Text("#community h2"));
        Assert.Contains("no members for this rank", await report.Text("#community .note"));
    }

    [SkippableFact]
    public async Task A_very_large_community_is_drawn_from_a_sample_but_searched_whole()
    {
        await using var report = await browser.Open(Run(TestGraph.Clique(0, 1100), "--gamma", "1"));

        Assert.Contains("even sample of 1,000 members", await report.Text("#community .note"));
        await report.Search("550");
        Assert.Equal("550", await report.Text(".members .found bdi"));
    }

    [SkippableFact]
    public async Task Without_its_data_file_the_page_keeps_the_members_and_says_what_it_lacks()
    {
        string result = Run(Padded.Edges);
        File.Delete(Path.Combine(result, "report-data.json"));
        Assert.Contains("report-data.json", CliProcess.Run("report", result).Error);
        await using var report = await browser.Open(result);

        Assert.Contains("report-data.json", await report.Text("#no-sketch"));
        Assert.Equal(11, (await report.Texts(".members li")).Length);
        Assert.Empty(await report.Texts("canvas"));
    }

    [SkippableFact]
    public async Task A_scheduled_run_shows_what_changed()
    {
        string jobs = folder.Write("jobs.json",
            """{ "Jobs": { "a": { "Input": "edges.txt", "Output": "out", "Cron": "0 2 * * *", "Gamma": 1 } } }""");
        Write([.. TestGraph.Clique(0, 9), .. TestGraph.Clique(20, 6), .. TestGraph.Clique(40, 4)]);
        CliProcess.Run("schedule", jobs, "--once").Succeeded();
        Write([.. TestGraph.Clique(0, 10), .. TestGraph.Clique(20, 6), .. TestGraph.Clique(60, 5)]);
        CliProcess.Run("schedule", jobs, "--once").Succeeded();
        await using var report = await browser.Open(folder["out/latest"]);

        Assert.Equal(["born", "died", "grew"], (await report.Texts("#changes td:first-child")).Order());
        Assert.Contains("same1", await report.Texts("#changes .facts div"));
        await report.Page.ClickAsync("#changes [aria-label='Show community 3']");
        Assert.Equal("Community 3: 5 members", await report.Text("#community h2"));
    }

    [SkippableFact]
    public async Task The_map_draws_a_family_and_a_click_opens_a_community()
    {
        string result = Run(FamilyTests.Pieces, "--gamma", "1", "--family-density", "0.05");
        string written = File.ReadAllText(Path.Combine(result, "report.html"));
        ReportWriter.Rewrite(result);
        await using var report = await browser.Open(result);

        Assert.Equal(written, File.ReadAllText(Path.Combine(result, "report.html")));
        Assert.Equal("A family of 3 communities and 15 members", await report.Text("#family h2"));
        Assert.Equal(
            ["#1 and #2: 12 edges, 40.0% of the possible ones", "#1 and #3: 3 edges, 12.5% of the possible ones"],
            await report.Texts("#family line"));
        await report.Page.ClickAsync("#family [data-rank='3']");
        Assert.Equal("Community 3: 4 members", await report.Text("#community h2"));
        Assert.Contains("Family3 communities", await report.Texts("#community .facts div"));
    }

    [SkippableFact]
    public async Task A_family_beyond_the_tables_ranks_still_opens_with_its_members()
    {
        (int, int)[] edges =
        [
            .. Enumerable.Range(2, 10_000).SelectMany(i => TestGraph.Clique(4 * i, 4)),
            .. TestGraph.Clique(0, 3), .. TestGraph.Clique(3, 3), (0, 3), (1, 4), (2, 5),
        ];
        await using var report = await browser.Open(Run(edges, "--top", "all"));

        await report.Page.FocusAsync("#family [data-rank='10002']");
        await report.Press("Enter");

        Assert.Equal("Community 10,002: 3 members", await report.Text("#community h2"));
        Assert.Equal(3, (await report.Texts(".members li")).Length);
    }

    private string Write(IEnumerable<(int U, int V)> edges) =>
        folder.Write("edges.txt", string.Concat(edges.Select(edge => $"{edge.U} {edge.V}\n")));

    private string Run(IEnumerable<(int U, int V)> edges, params string[] options) => Run(Write(edges), options);

    private string Run(string input, params string[] options)
    {
        CliProcess.Run(["run", input, "--out", folder["result"], .. options]).Succeeded();
        return folder["result"];
    }
}
