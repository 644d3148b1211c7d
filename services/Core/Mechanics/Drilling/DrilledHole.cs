namespace FixtureMesh.Mechanics.Drilling;

/// <summary>One hole's widest gap under the drill, over some samples.</summary>
public readonly record struct DrilledHole(
    int Hole, double Thrust, double Gap, int WorstSample, double ShareOverTolerance);
