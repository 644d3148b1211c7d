namespace FixtureMesh.Domain;

/// <summary>The name of each kind of constraint, as in the API. Several together are a set of rules.</summary>
[Flags]
public enum ShopRule
{
    None = 0,
    Required = 1,
    Forbidden = 2,
    MinSpacing = 4,
    MaxContactForce = 8,
    MaxStrain = 16,
    MaxPressure = 32,
    MaxPullUp = 64,
}

/// <summary>
/// Something that a layout must keep, whatever its gap. It is a <see cref="HoleRule"/> or a <see cref="LoadLimit"/>.
/// </summary>
public abstract record Constraint(ShopRule Rule);
