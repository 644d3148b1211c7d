using System.Text.Json.Nodes;
using static FixtureMesh.Tests.EndToEnd.Shapes.CurvedJoint;

namespace FixtureMesh.Tests.EndToEnd.Shapes;

public sealed class ShapeRefusalTests : IAsyncLifetime
{
    private ShapeTool _tool = null!;

    public async ValueTask InitializeAsync() => _tool = await ShapeTool.OfAsync(Splice);

    public ValueTask DisposeAsync()
    {
        _tool.Dispose();
        return default;
    }

    [Fact]
    public async Task Node_BesideOrFarAboveItsPart_IsNamed()
    {
        (await TryAsync(joint => joint["parts"]![0]!.AsObject().Remove("covers")))
            .Refused("doubler.inp", "node 1,", "off doubler");

        _tool.Rewrite("nodes.csv", rows =>
            [$"1,{Text(Splice.PlaceAt(0, 0, 40))},{Text(Splice.NormalAt(0))}", .. rows[1..]]);
        (await _tool.TryAsync()).Refused("node 1,", "off front, by 37 mm");
        (await TryAsync(joint => joint["reach"] = 40)).Succeeded();
    }

    [Fact]
    public async Task Stack_ThatIsUpsideDownOrShuffled_IsRefused()
    {
        static void Order(JsonObject joint, params int[] order) =>
            joint["parts"] = new JsonArray([.. order.Select(part => joint["parts"]![part]!.DeepClone())]);
        (await TryAsync(joint => Order(joint, 3, 2, 1, 0))).Refused("the normal of node 1 points from strap to front");
        (await _tool.TryAsync(_tool.Joint.Derived().With(joint => Order(joint, 1, 0, 2, 3))))
            .Refused("from the top of the stack", "strap, front, doubler");

        _tool.Rewrite("nodes.csv", rows =>
            [.. rows[..^1], $"78,{Text(Splice.PlaceAt(12, 5))},{Text(Splice.NormalAt(12) * -1)}"]);
        (await _tool.TryAsync()).Refused("the normal of node 78");
    }

    [Fact]
    public async Task Gaps_ForTheWrongPairs_AreRefused()
    {
        (await TryAsync(joint => joint["gaps"]!.AsArray().RemoveAt(2))).Refused("doubler and front touch at 21 nodes");
        (await TryAsync(joint => joint["gaps"]![0]!["between"]![1] = "rear")).Refused("touch at no node");
        (await TryAsync(joint => joint["gaps"]![1]!["between"]![0] = "front")).Refused("an entry already");
        (await TryAsync(joint => joint["gaps"]![0]!["file"] = "rear-strap.csv"))
            .Refused("lies where front and strap touch");
        (await TryAsync(joint => joint["gaps"] = new JsonArray(0.3, 0.3, 0.3))).Refused("\"between\"");
    }

    [Fact]
    public async Task Places_OfAnotherJoint_AreRefused()
    {
        _tool.Tool.Files.Write("front-strap-scan.csv", "x,y,z,gap\n9,0,1.1,0.3\n9.1,0,1.1,0.4\n9,0.1,1.1,0.3");
        (await _tool.TryAsync(_tool.Joint.Scanned())).Refused("front-strap-scan.csv", "same coordinates and units");

        _tool.Rewrite("holes.csv", rows => [.. rows, $"Stray,{Text(Splice.PlaceAt(3, -3))}"]);
        (await _tool.TryAsync(_tool.Joint.Derived())).Refused("hole Stray", "front alone");
        (await _tool.TryAsync()).Refused("hole Stray is 75 mm from the nearest node");
    }

    [Fact]
    public async Task Matrix_ThatLacksANodeWhichTheDeckLeavesFree_IsRefused()
    {
        string deck = _tool.Tool.Files["doubler.inp"];
        File.WriteAllText(deck, File.ReadAllText(deck).Split("*BOUNDARY")[0]);

        (await _tool.TryAsync()).Refused("doubler.sti", "the deck does not hold it");
    }

    private Task<ToolResult> TryAsync(Action<JsonObject> change) => _tool.TryAsync(_tool.Joint.With(change));
}
