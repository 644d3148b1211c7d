using FixtureMesh.History.Stores;
using FixtureMesh.Optimizer.Listing;
using FixtureMesh.V1;
using Google.Protobuf.WellKnownTypes;

namespace FixtureMesh.Tests.InProcess.Records;

public sealed class ShelfTests
{
    [Fact]
    public async Task Search_OpensEveryBlockThatHoldsAMatch_FewOthers_AndAllIfItsTermsAreDamaged()
    {
        using var data = new Scratch();
        await using IEventStore store = EventStores.Open("sqlite:" + data["a.db"]);
        var shelves = new Shelves(store);
        var random = new Random(2);
        Run RunAt(int place) => place == 70 ? RunSummaries.OfId("unknown") : new Run
        {
            Spec = new()
            {
                ModelId = $"m{place}",
                Labels = { ["serial"] = $"{place / 3}" },
                Template =
                new() { Name = $"t{place / 50}" }
            },
            BaseModelId = $"m{place / 9}",
            JointName = $"j{random.Next(200)}",
            StartTime = new Timestamp { Seconds = 10 * place + random.Next(30) },
            State = place == 200 ? RunState.Running : RunState.Finished,
        };
        Run[] runs = [.. Enumerable.Range(0, 3 * Shelves.Blocks * 4).Select(RunAt)];
        Run[][][] shelved = [.. runs.Chunk(4).Chunk(Shelves.Blocks)];
        foreach ((int shelf, Run[][] blocks) in shelved.Index())
            await shelves.AddAsync(shelf, blocks, default);

        foreach (Run like in random.GetItems(runs, 40).Where(run => run.Spec is not null))
        {
            ListRunsRequest[] requests =
            [
                new() { ModelId = like.Spec.ModelId }, new() { ModelId = like.BaseModelId },
                    new() { JointName = like.JointName },
                new() { Labels = { Labels.Pairs(like.Spec.Labels) }, Template = like.Spec.Template.Name },
                new() { Since = like.StartTime }, new() { Until = like.StartTime },
            ];
            foreach (ListRunsRequest request in requests)
            {
                Func<long, uint> opened = await shelves.BlocksForAsync(request, default);
                uint[] needed = [.. shelved.Select(blocks => blocks.Index()
                    .Where(block => block.Item.Any(new RunFilter(request).MayKeep))
                    .Aggregate(0u, (bits, block) => bits | 1u << block.Index))];
                bool isByTime = (request.Since ?? request.Until) is not null;
                Assert.Equal(needed, needed.Select((bits, shelf) => isByTime ? opened(shelf) & bits : opened(shelf)));
            }
        }

        Assert.Equal(1u << (200 / 4 - Shelves.Blocks), (await shelves.UnfinishedBlocksAsync(default))(1));
        Sql.Execute(data["a.db"],
            "UPDATE events SET data = data || x'00' WHERE stream LIKE 'runs-shelves-1-%' AND position = 1");
        Func<long, uint> damaged = await shelves.BlocksForAsync(new() { ModelId = "none" }, default);
        Assert.Equal((uint.MaxValue, 0u, uint.MaxValue), (damaged(1), damaged(2), damaged(3)));
    }
}
