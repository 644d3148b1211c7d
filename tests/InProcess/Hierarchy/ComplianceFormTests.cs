using FixtureMesh.ModelStore.Preparation;
using FixtureMesh.ModelStore.Storage;
using FixtureMesh.V1;
using FixtureMesh.Wire;

namespace FixtureMesh.Tests.InProcess.Hierarchy;

public sealed class ComplianceFormTests : IDisposable
{
    private readonly Scratch _data = new();

    public void Dispose() => _data.Dispose();

    [Theory]
    [InlineData(ComplianceForm.MostDensePoints, false)]
    [InlineData(ComplianceForm.MostDensePoints + 1, true)]
    public void NewJoint_IsHierarchical_OnlyIfLarge(int nodes, bool isHierarchical)
    {
        var form = new ComplianceForm(PlatesOn(nodes), new Reductions(new ModelFolder(_data.Root)));

        Assert.Equal(isHierarchical, form.Choose() is not null);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void LargeJoint_KeepsItsFirstForm_WhateverOtherJointsMakeOfItsParts(bool wasHierarchical)
    {
        const int Nodes = 9000;
        (Joint joint, ModelFolder folder) = (PlatesOn(Nodes), new ModelFolder(_data.Root));
        var reductions = new Reductions(folder);
        string id = folder.Arrays.Add([1, 2, 3]);
        using (FileStream matrix = File.OpenWrite(Directory.GetFiles(_data.Root, id, SearchOption.AllDirectories)[0]))
            matrix.SetLength((long)sizeof(double) * Nodes * Nodes);
        var first = new ComplianceForm(joint, reductions);
        if (wasHierarchical)
            first.Keep(first.Choose());

        foreach (Joint recipe in joint.Parts.Select(part => Reductions.RecipeOf(part, joint.Nodes)))
        {
            reductions.Remember(recipe, id);
            reductions.Remember(recipe, joint.ToPartition(), id);
        }

        Assert.Equal(wasHierarchical, new ComplianceForm(joint, reductions).Choose() is not null);
    }

    private static Joint PlatesOn(int nodes) => new()
    {
        Nodes = { Enumerable.Range(0, nodes).Select(node => new Node { X = 25 * (node / 4), Y = 25 * (node % 4) }) },
        Parts = { new Part { Plate = new() { Thickness = 3 } }, new Part { Plate = new() { Thickness = 4 } } },
    };
}
