using System.Text.Json;
using FixtureMesh.Formats.Matrices;

namespace FixtureMesh.Tests.EndToEnd.Formats;

/// <summary>Files that SciPy and CalculiX have just written.</summary>
public sealed class OtherProgramTests : IDisposable
{
    private readonly Scratch _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Read_WhatSciPyWrites_GivesItsMatrix()
    {
        const string Script = """
            import numpy as np, scipy.io as io, scipy.sparse as sparse
            k = np.array([[4., -1, 2], [-3, 5, 0], [0, 7, 6]])
            for kind in 'csr', 'csc', 'coo', 'dia', 'bsr':
                sparse.save_npz(kind, sparse.coo_matrix(k).asformat(kind))
            sparse.save_npz('blocks', sparse.bsr_matrix(k, blocksize=(1, 3)))
            np.savez_compressed('dense', K=k, note='text', row=k[0])
            io.savemat('plain.mat', {'note': 'text', 'z': k * 1j, 's': {'a': 1}, 'K': k.astype('int16')})
            io.savemat('sparse.mat', {'K': sparse.csc_matrix(k)}, do_compression=True)
            io.savemat('struct.mat', {'model': {'name': 'skin', 'fe': {'K': k}, 'n': 3}}, do_compression=True)
            np.savetxt('k.csv.gz', k, delimiter=',', header='stiffness')
            """;
        (await Child.RunAsync("/usr/bin/python3", ["-c", Script], folder: _folder.Root)).Succeeded();

        IEnumerable<double[]> read = Directory.GetFiles(_folder.Root)
            .Select(file => MatrixFiles.Read(file).Matrices.Single().ToDense());

        Assert.Equal(Enumerable.Repeat(new double[] { 4, -1, 2, -3, 5, 0, 0, 7, 6 }, 11), read);
    }

    [Theory]
    [InlineData("S4")]
    [InlineData("S8R")]
    public async Task Solve_OnACalculixShell_ClosesByCalculixsOwnDeflection(string type)
    {
        static int Id(int column, int row) => 1 + 5 * column + row;
        int step = type == "S4" ? 1 : 2;
        (int, int)[] middles = step == 2 ? [(1, 0), (2, 1), (1, 2), (0, 1)] : [];
        (int, int)[] corners = [(0, 0), (step, 0), (step, step), (0, step), .. middles];
        int[][] elements =
        [
            .. from column in Enumerable.Range(0, 8 / step)
               from row in Enumerable.Range(0, 4 / step)
               select corners.Select(at => Id(step * column + at.Item1, step * row + at.Item2)).ToArray(),
        ];
        string model = "*NODE,NSET=NALL\n"
            + string.Concat(elements.SelectMany(ids => ids).Distinct().Order().Select(id =>
                $"{id},{(id - 1) / 5 * 20},{(id - 1) % 5 * 15},0\n"))
            + $"*ELEMENT,TYPE={type},ELSET=E\n" + string.Concat(
                elements.Select((ids, i) => $"{i + 1},{string.Join(',', ids)}\n"))
            + "*NSET,NSET=ROOT,GENERATE\n1,5\n*NSET,NSET=TIP\n45\n*MATERIAL,NAME=AL\n*ELASTIC\n70000,0.3\n*DENSITY\n"
            + "2.7e-9\n"
            + "*SHELL SECTION,ELSET=E,MATERIAL=AL\n4\n*BOUNDARY\nROOT,1,6\n*STEP\n";
        _folder.Write("skin.inp", model + "*FREQUENCY,SOLVER=MATRIXSTORAGE\n1\n*END STEP\n");
        _folder.Write("bent.inp", model + "*STATIC\n*CLOAD\n45,3,10\n*NODE PRINT,NSET=TIP\nU\n*END STEP\n");
        foreach (string job in new[] { "skin", "bent" })
            await Child.RunAsync("ccx", [job], folder: _folder.Root);
        double deflection =
            double.Parse(File.ReadLines(_folder["bent.dat"]).Last(line => line.Trim().Length > 0).Split(' ')[^1]);
        string path = _folder.Write("joint.json", """
            {"parts": [{"stiffness": "skin.sti", "normal": "z"}, {"rigid": true}],
             "nodes": {"file": "skin.inp", "set": "TIP"},
             "holes": {"grid": {"x": 160, "y": 60}}, "gaps": 5, "fastenerForce": 10}
            """);
        using var tool = new Tool();

        JsonElement result = await tool.JsonAsync("solve", path, "--layout", "H001");

        Assert.Equal(1, (5 - result.Number("maxGap")) / deflection, 1e-4);
    }
}
