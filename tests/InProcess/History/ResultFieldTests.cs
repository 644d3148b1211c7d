using System.Collections;
using System.Text.RegularExpressions;
using FixtureMesh.History.Runs;
using FixtureMesh.Optimizer.Runs;
using FixtureMesh.Sdk;
using FixtureMesh.Tests.InProcess.DrillPlans;
using FixtureMesh.Tests.InProcess.Protecting;
using FixtureMesh.V1;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Protobuf.WellKnownTypes;

namespace FixtureMesh.Tests.InProcess.History;

/// <summary>
/// Forges each field of the first and the last event in turn, under a recomputed chain. Whatever that changes in the
/// result must fail verify, or be listed as unchecked in the docs. A new field of Run is covered by being there.
/// </summary>
public class ResultFieldTests
{
    /// <summary>SignatureTests forges these.</summary>
    private static readonly string[] OfTheSeal = ["signature", "signing_key_id"];

    /// <summary>These say where the record stands, and are not read from it.</summary>
    private static readonly string[] OfTheStore =
    [
        "run_id", "events", "head_hash", "damaged", "notices", .. OfTheSeal,
        .. Paths(Retirement.Descriptor, "retirement."),
    ];

    /// <summary>
    /// InspectionRecordTests forges the first. The second never occur, since readings are of one aircraft. The advice
    /// is not recorded.
    /// </summary>
    private static readonly string[] Elsewhere =
    [
        .. Paths(LatestInspection.Descriptor, "inspection."),
        .. Paths(Observation.Descriptor, "findings.hold_out.conformance.draws.observed."),
        .. Paths(ShimAdvice.Descriptor, "shim_advice."),
    ];

    [Fact]
    public async Task Verify_WithAnyFieldOfTheResultForged_FailsUnlessTheDocsListItAsUnchecked()
    {
        await using TestMesh mesh = await TestMesh.StartAsync();
        string model = await mesh.StoreAsync(TestJoint.Random(31, nodes: 18, holes: 6, samples: 4));
        var spec =
            new RunSpec { ModelId = model, MinFasteners = true, HoldOut = 2, Required = { "H2" }, Criterion = new() };
        var scan = new Scan { X = { 0, 100, 200, 300, 425, 50 }, Y = { new double[6] } };
        scan.Gaps.AddRange([1, 0.8, 0.9, 0.7, 1, double.NaN]);
        var measured = new ReplaceGapsRequest { ModelId = model, Samples = { new GapSample { Name = "a" } } };
        measured.Samples[0].Scans.Add(scan);
        string scanned = (await mesh.Client.Models.ReplaceGapsAsync(measured)).Model.ModelId;
        JointUpload inSpace = TestJoint.Random(31, nodes: 18, holes: 6, samples: 4).Elastic(force: 90).ToUpload();
        foreach (Node node in inSpace.Joint.Nodes)
            (node.Place, node.Normal) = (node.PlaceOrOwn(), new Vector { Z = 1 });
        string elastic = (await mesh.Client.UploadAsync(inSpace)).ModelId;
        var drilling = new Criterion { Objective = Objective.DrillingGap, DrillThrust = 100, Tolerance = 0.5 };
        var uncertain = new RunSpec { ModelId = model, MinFasteners = true, Method = "greedy", Confidence = 0.7 };
        uncertain.Uncertainty =
            new() { GapUncertainty = 0.04, CorrelationLength = 80, ForceScatter = 0.1, StiffnessScatter = 0.1 };
        Run ofTwo = await mesh.Client.RunAsync(new() { ModelId = scanned, Fasteners = 2 });
        RunSpec[] specs =
        [
            new(spec) { Forbidden = { "H4", "H5", "H6" }, Criterion = new() { Tolerance = 0.3 } },
            new(spec) { Criterion = new() { Tolerance = 0.3 } },
            new(spec) { Criterion = new() { Tolerance = 0.001 } },
            new() { ModelId = scanned, Fasteners = 1, Criterion = new() { Tolerance = 5 } },
            new(spec) { ModelId = elastic, Steps = 4, Criterion = drilling, MaxSolves = 40 },
            new() { ModelId = model, Fasteners = 5, Method = "greedy", Criterion = new() { Tolerance = 5 } },
            new(uncertain) { HoldOut = 2, Criterion = new() { Tolerance = 0.3 } },
            new(uncertain) { ModelId = scanned, Criterion = new() { Tolerance = 1.01 * ofTwo.Measures.MaxGap } },
            await FollowUpAsync(mesh, uncertain),
            await FromATemplateAsync(mesh, elastic),
            .. await ProtectedAsync(mesh),
            .. await PlansAsync(mesh),
        ];
        SortedSet<string> forged = [], passed = [];
        List<Outcome> outcomes = [];
        foreach (RunSpec request in specs)
        {
            Run run = await mesh.Client.RunAsync(request);
            outcomes.Add(run.Outcome);
            foreach (List<RunEvent> events in Forgeries(await mesh.Client.EventsAsync(run.RunId)))
            {
                Forgery.Store(Path.Combine(mesh.Data, "history.db"), events);
                Run shown = new RunSnapshot(new(events[0], new()), new(events[^1], new())).ToRun();
                string[] changed = [.. Differences(run, shown).Except(OfTheStore)];
                forged.UnionWith(changed);
                passed.UnionWith((await mesh.Client.VerifyAsync(run.RunId)).Valid ? changed : []);
            }
        }

        Assert.Equal([Outcome.Blocked, Outcome.Met, Outcome.Impossible], outcomes[..3]);
        Assert.All(outcomes[3..^2], outcome => Assert.Equal(Outcome.Met, outcome));
        Assert.Equal([Outcome.NotFound, Outcome.NotFound], outcomes[^2..]);
        Assert.Empty(Paths(Run.Descriptor, "").Except([.. OfTheStore, .. Elsewhere]).Except(forged));
        Assert.Empty(passed.Except(ListedAsUnchecked()));
        Assert.Empty(ListedAsUnchecked().Except(forged));
        Assert.Contains("caller", passed);
    }

    private static async Task<RunSpec> FollowUpAsync(TestMesh mesh, RunSpec uncertain)
    {
        JointUpload inSpace = TestJoint.Random(31, nodes: 12, holes: 4).ToUpload();
        foreach (Node node in inSpace.Joint.Nodes)
            (node.Place, node.Normal) = (node.PlaceOrOwn(), new Vector { Z = 1 });
        string model = (await mesh.Client.UploadAsync(inSpace)).ModelId;
        await mesh.Client.RunAsync(
            new(uncertain) { ModelId = model, Criterion = new() { Tolerance = 0.7 } }, "planned");
        var reading = new GivenReading { Node = "3", Gap = 2, Bound = Bound.Below };
        await mesh.Client.Inspections.InspectAsync(new() { RunId = "planned", Readings = { reading } });
        return new RunSpec { After = "planned.i1", Fasteners = 3, Method = "greedy", InspectionPoints = 1 };
    }

    private static async Task<RunSpec> FromATemplateAsync(TestMesh mesh, string model)
    {
        await mesh.Client.RunAsync(new() { ModelId = model, Fasteners = 1, Criterion = new() { Tolerance = 5 } }, "t");
        await mesh.Client.Templates.ApproveTemplateAsync(new() { Name = "left", RunId = "t" });
        return new RunSpec { ModelId = model, Template = new() { Name = "left" }, Criterion = new() { Tolerance = 6 } };
    }

    /// <summary>A run with limits on strain and shims as made, and one that searches for shims.</summary>
    private static async Task<RunSpec[]> ProtectedAsync(TestMesh mesh)
    {
        using var files = new Scratch();
        string model = await new LapJoint { Gaps = [0.5, 0.4], HoleColumns = 2 }.StoreAsync(mesh, files);
        var made = new MadeShim { Nodes = { 0 }, Thicknesses = { 0.1 } };
        Model shimmed =
            (await mesh.Client.Models.PlaceShimsAsync(new() { ModelId = model, MadeShims = { made } })).Model;
        var limited = new Criterion { Tolerance = 1, MaxStrain = 5000, MaxPressure = 50 };
        limited.PartMaxStrain["skin"] = 4000;
        var shimming = new Criterion(limited) { Objective = Objective.ShimShare, Tolerance = 0.25, MaxPullUp = 2 };
        var spec = new RunSpec { Fasteners = 2, HoldOut = 1, MaxSolves = 40 };
        return
        [
            new(spec) { ModelId = shimmed.ModelId, Criterion = limited },
            new(spec) { ModelId = model, Criterion = shimming },
        ];
    }

    /// <summary>A plan that is sound, one that lacks a pilot, and a plant's own that breaks a rule.</summary>
    private static async Task<RunSpec[]> PlansAsync(TestMesh mesh)
    {
        var small = new PlanCase(TestJoint.Random(3, nodes: 12, holes: 6), 0.25, 100, 0, 2, 4) { Foot = 20 };
        RunSpec sound = await small.SpecOnAsync(mesh);
        RunSpec lacking = await (small with { Pilots = [0], Tolerance = 0.1 }).SpecOnAsync(mesh);
        RunSpec broken = await (small with { Spacing = 500 }).SpecOnAsync(mesh);
        broken.DrillPlan.Check.AddRange(PlanCase.Steps("fasten H1, drill H2, fasten H3"));
        return [sound, lacking, broken];
    }

    private static IEnumerable<string> ListedAsUnchecked()
    {
        string section = File.ReadAllText(Repository.At("docs/audit.md")).Split("### Unchecked")[1].Split("\n#")[0];
        IEnumerable<string> firstCells = section.Split('\n')
            .Where(line => line.StartsWith('|'))
            .Select(line => line.Split('|')[1]);
        return firstCells.SelectMany(cell => Regex.Matches(cell, "`(.+?)`")).Select(match => match.Groups[1].Value);
    }

    private static bool IsLeaf(FieldDescriptor field) =>
        field.FieldType != FieldType.Message || field.IsMap || field.MessageType == Timestamp.Descriptor;

    private static IEnumerable<string> Paths(MessageDescriptor message, string prefix) =>
        message.Fields.InDeclarationOrder().SelectMany(field =>
            IsLeaf(field) ? [prefix + field.Name] : Paths(field.MessageType, $"{prefix}{field.Name}."));

    private static IEnumerable<string> Differences(Run honest, Run forged) =>
        Paths(Run.Descriptor, "")
            .Where(path =>
                !ValuesAt(honest, path).DefaultIfEmpty().SequenceEqual(ValuesAt(forged, path).DefaultIfEmpty()));

    private static IEnumerable<object?> ValuesAt(IMessage? message, string path)
    {
        string[] steps = path.Split('.', 2);
        object? value = message?.Descriptor.FindFieldByName(steps[0]).Accessor.GetValue(message);
        IEnumerable<object?> values = value is IList list ? list.Cast<object?>() : new[] { value };
        return steps.Length == 1 ? values : values.SelectMany(item => ValuesAt((IMessage?)item, steps[1]));
    }

    /// <summary>Each field is changed, and each is removed. A total is forged in every event that repeats it.</summary>
    private static IEnumerable<List<RunEvent>> Forgeries(List<RunEvent> honest)
    {
        yield return [.. honest[..^1].Select(happened => happened.Clone()), new RunEvent(honest[^1])
        {
            Finished = new RunFinished(honest[^1].Finished) { StopReason = StopReason.Cancelled, CancelledBy = "x" },
        }];
        string[] leaves = [.. Paths(RunEvent.Descriptor, "").Where(path =>
            Regex.IsMatch(path, @"^(time|started|progress|finished)\b"))];
        IEnumerable<string> parents = leaves.Where(path => path.Count('.') > 1)
            .Select(path => path[..path.LastIndexOf('.')]);
        foreach ((string path, bool removes) in leaves.Select(path => (path, false)).Concat(
            leaves.Union(parents).Select(path => (path, true))))
        {
            List<RunEvent> events = honest.ConvertAll(happened => happened.Clone());
            bool IsLikeTheLast(RunEvent happened) => ValuesAt(happened, path).SequenceEqual(ValuesAt(honest[^1], path));
            IEnumerable<RunEvent> victims = path.Split('.')[0] switch
            {
                "progress" => events.Skip(2).Where(IsLikeTheLast),
                "started" => [events[0]],
                "finished" => [events[^1]],
                _ => [events[0], events[^1]],
            };
            victims.ToList().ForEach(victim => Forge(victim, path.Split('.'), removes));
            if (!events.SequenceEqual(honest))
                yield return events;
        }
    }

    private static void Forge(IMessage message, string[] path, bool removes)
    {
        FieldDescriptor field = message.Descriptor.FindFieldByName(path[0]);
        object? value = field.Accessor.GetValue(message);
        if (path.Length > 1)
        {
            if ((value is IList items ? items.Cast<object>().FirstOrDefault() : value) is IMessage inner)
                Forge(inner, path[1..], removes);
        }
        else if (removes)
            field.Accessor.Clear(message);
        else if (value is IDictionary<string, double> limits)
            limits["skin"] = 1.01 * limits.Values.FirstOrDefault(1e5);
        else if (value is IDictionary labels)
            labels["serial"] = "forged";
        else if (value is not IList list)
            field.Accessor.SetValue(message, Changed(value));
        else if (list.Count > 0)
            list[0] = Changed(list[0]);
        else
            list.Add(field.FieldType switch
            {
                FieldType.String => "H1",
                FieldType.Double => (object)0.5,
                FieldType.Int32 => 1,
                _ => System.Enum.ToObject(field.EnumType.ClrType, 1),
            });
    }

    private static object Changed(object? value) => value switch
    {
        bool flag => !flag,
        int number => number + 1,
        long number => number + 1000,
        double number => 1.01 * number + 0.001,
        "H1" => "H3",
        string text => text.StartsWith('H') ? "H1" : text + "x",
        Timestamp time => new Timestamp { Seconds = time.Seconds + 1 },
        System.Enum choice => System.Enum.ToObject(choice.GetType(), Convert.ToInt32(choice) == 1 ? 2 : 1),
        _ => throw new NotSupportedException($"no way is known to forge {value}"),
    };
}
