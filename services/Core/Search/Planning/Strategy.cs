namespace FixtureMesh.Search.Planning;

/// <summary>What a search or a sub-search mainly does. The history records the name.</summary>
public enum Strategy
{
    /// <summary>A method's own course, which no plan sizes.</summary>
    Fixed,

    /// <summary>A short flood, and then a scan of every layout.</summary>
    Proof,

    /// <summary>Only a scan, for any layout that meets the target.</summary>
    Scan,

    Flooding,

    Annealing,

    Levelling,

    /// <summary>Finds the holes of elastic fasteners and their order together.</summary>
    Sequencing,

    /// <summary>Only improves a sequence that is given.</summary>
    Reordering,

    /// <summary>Finds the fewest fasteners, with a sub-search at each count that it tries.</summary>
    Fewest,

    /// <summary>
    /// Searches as measured, and then for the probability of meeting the target under an uncertainty.
    /// </summary>
    Conforming,

    /// <summary>Anneals the holes and the check force together, for the fewest shimmed points.</summary>
    Shimming,
}
