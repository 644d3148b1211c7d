using FixtureMesh.Arithmetic;

namespace FixtureMesh.Mechanics.Plates;

/// <summary>
/// Element stiffnesses. A node has five freedoms: the deflection w, the section's slopes βx and βy, and the
/// mid-surface's in-plane displacements u and v. A fibre at height z moves by u + z βx and v + z βy, and the transverse
/// shear is γ = ∇w + β. Each stiffness is a sum of terms weight · (strain)², with the strain a row over the freedoms.
/// </summary>
internal static class PlateElements
{
    public const int Freedoms = 5, W = 0, SlopeX = 1, SlopeY = 2, U = 3, V = 4;

    private const double ShearFactor = 5.0 / 6;

    /// <summary>
    /// The Mindlin rectangle MITC4 (Bathe and Dvorkin), with corners (0, 0), (a, 0), (0, b) and (a, b). Its shear is
    /// sampled at the middle of the edges, which keeps a thin plate from locking.
    /// </summary>
    public static double[,] Rectangle(double a, double b, double thickness, PlateMaterial material)
    {
        double[,] stiffness = new double[4 * Freedoms, 4 * Freedoms];
        double divisor = 1 - material.Poisson * material.Poisson * material.YoungY / material.YoungX, area = a * b / 4;
        foreach (double s in Gauss)
        {
            foreach (double t in Gauss)
            {
                double[] alongX = [-(1 - t) / a, (1 - t) / a, -t / a, t / a], alongY = [-(1 - s) / b, -s / b, (1 - s) / b, s / b];
                foreach ((int x, int y, double depth) in new[] { (U, V, thickness),
                    (SlopeX, SlopeY, Portable.Pow(thickness, 3) / 12) })
                {
                    // Plane stress as squares: Ex εx² + Ey / (1 − ν_xy ν_yx) · (εy + ν_xy εx)² + G γ².
                    AddSquare(stiffness, area * depth * material.YoungX, (x, 1, alongX));
                    AddSquare(stiffness, area * depth * material.YoungY / divisor, (y, 1, alongY), (x, material.Poisson, alongX));
                    AddSquare(stiffness, area * depth * material.Shear, (x, 1, alongY), (y, 1, alongX));
                }

                AddSquare(stiffness, area * ShearFactor * thickness * material.ShearXZ, (W, 1, alongX), (SlopeX, 0.5, [1 - t, 1 - t, t, t]));
                AddSquare(stiffness, area * ShearFactor * thickness * material.ShearYZ, (W, 1, alongY), (SlopeY, 0.5, [1 - s, s, 1 - s, s]));
            }
        }

        return stiffness;
    }

    /// <summary>A two-node Timoshenko beam whose axis lies off the mid-surface, so that bending the plate also stretches it.</summary>
    public static double[,] Beam(double length, double plateThickness, Stringer bar)
    {
        double[,] stiffness = new double[2 * Freedoms, 2 * Freedoms];
        (int along, int slope, int twist) = bar.IsAlongX ? (U, SlopeX, SlopeY) : (V, SlopeY, SlopeX);
        double[] derivative = [-1 / length, 1 / length];
        double area = bar.Width * bar.Height, offset = (plateThickness + bar.Height) / 2;
        AddSquare(stiffness, length * bar.Young * area, (along, 1, derivative), (slope, offset, derivative));
        AddSquare(stiffness, length * bar.Young * area * bar.Height * bar.Height / 12, (slope, 1, derivative));
        AddSquare(stiffness, length * ShearFactor * bar.Shear * area, (W, 1, derivative), (slope, 0.5, [1, 1]));
        AddSquare(stiffness, length * bar.Shear * Torsion(bar.Width, bar.Height), (twist, 1, derivative));
        return stiffness;
    }

    private static double[] Gauss => [0.5 - 0.5 / Math.Sqrt(3), 0.5 + 0.5 / Math.Sqrt(3)];

    /// <summary>Saint-Venant's constant of a rectangle, by Roark's approximation.</summary>
    private static double Torsion(double width, double height)
    {
        double thin = Math.Min(width, height), wide = Math.Max(width, height), ratio = thin / wide;
        return wide * Portable.Pow(thin, 3) * (1.0 / 3 - 0.21 * ratio * (1 - Portable.Pow(ratio, 4) / 12));
    }

    /// <summary>Adds weight · eᵀe, where the strain e is the sum over the parts of factor · byNode[n] · (that freedom of node n).</summary>
    private static void AddSquare(double[,] stiffness, double weight, params (int Freedom, double Factor, double[] ByNode)[] parts)
    {
        double[] strain = new double[stiffness.GetLength(0)];
        foreach ((int freedom, double factor, double[] byNode) in parts)
        {
            for (int node = 0; node < byNode.Length; node++)
                strain[node * Freedoms + freedom] += factor * byNode[node];
        }

        for (int i = 0; i < strain.Length; i++)
        {
            for (int j = 0; j < strain.Length; j++)
                stiffness[i, j] += weight * strain[i] * strain[j];
        }
    }
}
