using FixtureMesh.Embedded;

namespace FixtureMesh.Tests.InProcess.Pairwise;

/// <summary>One choice for each feature, such as "ring max-gap elastic fewest cloud forbidden auto …".</summary>
internal sealed class Combination(string name)
{
    /// <summary>A new objective or method joins by itself. No two choices have the same name.</summary>
    private static readonly string[][] Features =
    [
        ["flat", "ring", "partial"],
        [.. Domain.Objective.All.Select(Wording.Terms.Spelled)],
        ["constant", "elastic"],
        ["fixed", "fewest"],
        ["one-sample", "cloud"],
        ["no-rule", "required", "forbidden", "min-spacing", "max-contact-force"],
        [.. EmbeddedServices.Methods],
        ["no-thrust", "thrust"],
        ["by-node", "by-place"],
    ];

    private readonly string[] _choices = name.Split(' ');
    private (string, string)[]? _pairs;

    /// <summary>The pairs that the manual rules out, with the reason that the product must give.</summary>
    public static Dictionary<(string, string), string> Refusals { get; } =
        new[] { "exact", "local-variations", "mads", "relaxation", "modified-search" }
            .Select(method => (("elastic", method), $"--method: '{method}' cannot put elastic fasteners in order"))
            .Append((("drilling-gap", "relaxation"), "--method: 'relaxation' cannot minimize the drilling gap"))
            .Concat(EmbeddedServices.Methods.Except(["auto"])
                .Select(method => (("shim-share", method), $"--method: '{method}' cannot search for shims")))
            .Append((("shim-share", "fewest"), "--min-fasteners: does not apply to shims"))
            .ToDictionary();

    public string Shape => _choices[0];

    public string Objective => _choices[1];

    public string Rule => _choices[5];

    public string Method => _choices[6];

    public (string, string)[] Pairs => _pairs ??=
        [.. _choices.SelectMany((first, index) => _choices.Skip(index + 1).Select(second => (first, second)))];

    public (string, string)[] RefusedPairs => [.. Pairs.Where(Refusals.ContainsKey)];

    public static IEnumerable<Combination> All() => Features[1..]
        .Aggregate(Features[0].AsEnumerable(), (heads, choices) =>
            heads.SelectMany(head => choices.Select(choice => $"{head} {choice}")))
        .Select(name => new Combination(name));

    /// <summary>
    /// Few cases that hold every pair which can run. A refused case counts for no pair, since it would try none.
    /// </summary>
    public static IEnumerable<Combination> Covering()
    {
        Combination[] able = [.. All().Where(combination => combination.RefusedPairs is [])];
        new Random(1).Shuffle(able);
        return FewThatHold(able, combination => combination.Pairs);
    }

    /// <summary>Few of those cases, which still hold every single choice.</summary>
    public static IEnumerable<Combination> WithEachChoice() =>
        FewThatHold([.. Covering()], combination => combination._choices);

    public bool Has(string choice) => _choices.Contains(choice);

    public override string ToString() => name;

    private static IEnumerable<Combination> FewThatHold<T>(
        Combination[] cases, Func<Combination, IEnumerable<T>> heldBy)
    {
        for (HashSet<T> open = [.. cases.SelectMany(heldBy)]; open.Count > 0;)
        {
            Combination next = cases.MaxBy(combination => heldBy(combination).Count(open.Contains))!;
            open.ExceptWith(heldBy(next));
            yield return next;
        }
    }
}
