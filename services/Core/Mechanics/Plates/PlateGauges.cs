using FixtureMesh.Mechanics.Joints;
using FixtureMesh.Mechanics.Straining;
using static FixtureMesh.Mechanics.Plates.PlateElements;

namespace FixtureMesh.Mechanics.Plates;

/// <summary>
/// Puts gauges on a plate: on both faces of each element, and on the top of each length of stringer. A fibre at height
/// z moves by u + z βx and v + z βy, and the strains at a face's centre are the slopes of that between its corners.
/// </summary>
/// <param name="perNode">The freedoms that each node has.</param>
internal sealed class PlateGauges(Plate plate, int perNode)
{
    public List<double> Terms { get; } = [];

    public List<GaugedFace> Faces { get; } = [];

    /// <param name="corners">The first freedoms of the corners at (0, 0), (a, 0), (0, b) and (a, b).</param>
    public void AddSkin(Place centre, double a, double b, int[] corners)
    {
        double[] alongX = [-0.5 / a, 0.5 / a, -0.5 / a, 0.5 / a], alongY = [-0.5 / b, -0.5 / b, 0.5 / b, 0.5 / b];
        foreach (double z in (double[])[plate.Thickness / 2, -plate.Thickness / 2])
        {
            for (int corner = 0; corner < corners.Length; corner++)
            {
                AddFibre(strain: 0, corners[corner], isAlongX: true, z, alongX[corner]);
                AddFibre(strain: 1, corners[corner], isAlongX: false, z, alongY[corner]);
                AddFibre(strain: 2, corners[corner], isAlongX: true, z, alongY[corner] / 2);
                AddFibre(strain: 2, corners[corner], isAlongX: false, z, alongX[corner] / 2);
            }

            Faces.Add(new GaugedFace(centre, Element: 0, IsotropicYoung(plate.Material), plate.Material.Poisson));
        }
    }

    /// <summary>A bar is stressed along its length alone, as a material with no Poisson's ratio would be.</summary>
    public void AddStringer(Stringer bar, Place centre, double length, int from, int to)
    {
        double z = plate.Thickness / 2 + bar.Height;
        AddFibre(strain: 0, from, bar.IsAlongX, z, -1 / length);
        AddFibre(strain: 0, to, bar.IsAlongX, z, 1 / length);
        Faces.Add(new GaugedFace(centre, Element: 0, bar.Young, Poisson: 0));
    }

    /// <summary>0 for an orthotropic material.</summary>
    private static double IsotropicYoung(PlateMaterial material)
    {
        double isotropicShear = material.YoungX / (2 + 2 * material.Poisson);
        bool isIsotropic = material.YoungX == material.YoungY && Math.Abs(material.Shear / isotropicShear - 1) < 0.02;
        return isIsotropic ? material.YoungX : 0;
    }

    private void AddFibre(int strain, int node, bool isAlongX, double z, double weight)
    {
        int row = 3 * Faces.Count + strain;
        Terms.AddRange(row, node + (isAlongX ? SlopeX : SlopeY), z * weight);
        if (perNode > U)
            Terms.AddRange(row, node + (isAlongX ? U : V), weight);
    }
}
