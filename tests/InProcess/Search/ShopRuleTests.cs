using CsCheck;
using FixtureMesh.Search.Methods;
using FixtureMesh.V1;

namespace FixtureMesh.Tests.InProcess.Search;

/// <summary>Each rule against plain enumeration with the oracle, through the services.</summary>
public class ShopRuleTests
{
    private static readonly TestJoint Joint = TestJoint.Random(21, nodes: 36, holes: 12, samples: 2);

    private static readonly Lazy<List<(int[] Holes, Domain.Measures Measures)>> BestFirst = new(() =>
    {
        var oracle = new Oracle(Joint);
        return [.. Oracle.Combinations(12, 4).Select(holes => (holes, oracle.Measure(new Domain.HoleSet(holes))))
            .OrderBy(layout => layout.Item2.MaxGap)];
    });

    [Theory]
    [InlineData("required")]
    [InlineData("forbidden")]
    [InlineData("spacing")]
    [InlineData("contact force")]
    [InlineData("force per hole")]
    public async Task Run_UnderARuleThatBinds_IsKeptByEveryMethodAndProvedByExact(string rule)
    {
        var all = BestFirst.Value;
        int[] free = all[0].Holes;
        int unused = Enumerable.Range(0, 12).Except(free).First();
        double Spacing(int[] holes) => holes.Zip(holes.Skip(1), Joint.Shape.HoleDistance).Min();
        TestJoint joint = rule != "force per hole"
            ? Joint
            : Joint with { Shape = Joint.Shape with { HoleForces = [.. Enumerable.Range(0, 12).Select(hole => free.Contains(hole) ? 200.0 : 1100)] } };
        TestMesh mesh = await SharedMesh.GetAsync();
        var spec = new RunSpec
        {
            ModelId = await mesh.StoreAsync(joint),
            Fasteners = 4,
            MaxSolves = 3000,
            Required = { rule == "required" ? [TestJoint.HoleId(unused)] : Array.Empty<string>() },
            Forbidden = { free.Where(_ => rule == "forbidden").Select(TestJoint.HoleId) },
            MinSpacing = rule == "spacing" ? Spacing(free) + 1 : 0,
            Criterion = new V1.Criterion { MaxContactForce = rule == "contact force" ? all[0].Measures.MaxContactForce - 1 : 0 },
        };
        var oracle = new Oracle(joint);
        var measured = ReferenceEquals(joint, Joint)
            ? all
            : all.ConvertAll(layout => (layout.Holes, Measures: oracle.Measure(new Domain.HoleSet(layout.Holes))));
        var allowed = measured
            .Where(layout => spec.Required.All(layout.Holes.Select(TestJoint.HoleId).Contains) && !spec.Forbidden.Any(layout.Holes.Select(TestJoint.HoleId).Contains)
                && Spacing(layout.Holes) >= spec.MinSpacing && (rule != "contact force" || layout.Measures.MaxContactForce <= spec.Criterion.MaxContactForce))
            .ToDictionary(layout => string.Join(",", layout.Holes.Select(TestJoint.HoleId)), layout => layout.Measures.MaxGap);
        Assert.NotEqual(all[0].Measures.MaxGap, allowed.Values.Min(), 1e-6);

        foreach (string method in SearchMethods.ByName.Keys)
        {
            Run run = await mesh.Client.RunAsync(new RunSpec(spec) { Method = method });

            // Greedy cannot steer by contact force, so it may only refuse.
            if (method == "greedy" && rule == "contact force" && run.Layout.Count == 0 && run.Error.Contains("max_contact_force"))
                continue;
            Assert.Equal(Assert.Contains(string.Join(",", run.Layout), allowed), run.Measures.MaxGap, 1e-8);
            Assert.Equal("", (await mesh.Client.VerifyAsync(run.RunId)).Problem);
            if (method is "exact" or "auto")
                Assert.Equal((true, Math.Round(allowed.Values.Min(), 7)), (run.ProvenOptimal, Math.Round(run.Measures.MaxGap, 7)));
        }
    }

    [Fact]
    public Task MostFasteners_UnderASpacing_IsWhatEnumerationFinds() => Gen.Select(Gen.Int, Gen.Double[10, 60]).ForAll(25, drawn =>
    {
        var random = new Random(drawn.Item1);
        double[] Places(double size) => [.. Enumerable.Range(0, 10).Select(_ => size * random.NextDouble())];
        var shape = new FlatShape(Places(100), Places(60), [.. Enumerable.Range(0, 10)], new double[10], 2, 1);
        var rules = Criteria.Rules(shape.ToJointShape(), minSpacing: drawn.Item2);

        Assert.Equal(Enumerable.Range(1, 10).Last(count =>
            Oracle.Combinations(10, count).Any(holes => rules.Allows(new Domain.HoleSet(holes)))), rules.MostFasteners);
        Assert.True(rules.Allows(rules.Even(rules.MostFasteners)));
    });

    [Theory]
    [InlineData("--fasteners 2 --required H1,H2,H3", "--required: 3 holes are required")]
    [InlineData("--fasteners 2 --required H1 --forbidden H1", "H1 is both required and forbidden")]
    [InlineData("--fasteners 11 --forbidden H1,H2", "--forbidden: 11 fasteners do not fit in the 10 holes")]
    [InlineData("--fasteners 2 --required H1,H2 --min-spacing 80", "--min-spacing: the required holes H1 and H2 are only 75 mm apart")]
    [InlineData("--fasteners 7 --min-spacing 150", "--min-spacing: no way was found to keep 7 fasteners 150 mm apart; 6 fit")]
    [InlineData("--fasteners 4 --max-contact-force 1", "--max-contact-force cannot be met: no layout keeps")]
    [InlineData("--fasteners 1 --forbidden H1 --start H1", "--start")]
    public async Task Optimize_UnderRulesThatCannotBeMet_NamesThem(string options, string message)
    {
        using var tool = new Tool();

        (await tool.RunAsync(["optimize", Joint.WriteTo(tool.Files), .. options.Split(' ')])).Refused(message);
    }
}
