namespace FixtureMesh.Tests.Pure.Formats;

/// <summary>Node 2 at (10, 20, 30) in every dialect.</summary>
internal static class DeckSamples
{
    /// <summary>SELOC turns the superelement's x, y and z into y, z and x, and moves it by 10 along x.</summary>
    public const string Relocated = "GRID,21,,10.\nGRID,22,,10.,1.\nGRID,23,,10.,0.,1.\nSELOC,7,11,12,13,21,22,23\n"
        + "BEGIN SUPER=7\nGRID,11,,5.\nGRID,12,,6.\nGRID,13,,5.,1.\nGRID,2,,25.,30.,0.";

    public static Dictionary<string, string> ByName { get; } = new()
    {
        ["Nastran, replicated"] = "BEGIN BULK\nGRID,-1,,10.,5.,30.\n=,*1,=,=,*(5.),==\n=(2)",
        ["Nastran, replicated in fixed fields"] =
            "GRID    1               4.      20.     30.\n=       *1              *6.     ==",
        ["Nastran, replicated between spaces"] = "GRID,1,,10.,20.,29.\n= *1 = = = *1.",
        ["Nastran, replicated under its name"] = "GRID,1,,10.,20.,29.\nGRID,*1,,=,=,*1.",
        ["Nastran, with a stale grid after its end"] = "GRID,2,,10.,20.,30.\nENDDATA\nGRID,2,,11.",
        ["Nastran, with its only grids after its end"] = "ENDDATA\nGRID,2,,10.,20.,30.",
        ["Nastran, with OptiStruct's comments"] = "GRID*,2,,10.,20.\n// z follows\n# here\n*,30.",
        ["Nastran, with includes"] = "BEGIN BULK\nINCLUDE \"parts/skin.bdf\"",
        ["Nastran, with an include's name on the next line"] = "INCLUDE\n 'parts/skin.bdf'",
        ["Nastran, with an include after an equals sign"] = "INCLUDE='parts/skin.bdf'",
        ["Nastran, with an alter that only the solver has"] =
            "SOL 101\nINCLUDE 'SSSALTERDIR:alter1.v2001'\nCEND\nBEGIN BULK\nGRID,2,,10.,20.,30.",
        ["Nastran, after an include that has an end"] = "INCLUDE 'ended.bdf'\nGRID,2,,10.,20.,30.",
        ["Ansys, with a remote point"] = "NBLOCK,6\n(1i1,6e3.0)\n210.20.30.\n-1\nn,13,75.,30.,100.",
        ["Nastran, with one system in two superelements"] =
            "BEGIN SUPER=1\nCORD2R,1,,10.,0.,0.,10.,0.,1.\n,11.\nGRID,2,1,0.,20.,30.\nBEGIN BULK SUPER 2\n"
                + "CORD2R,1,,0.,0.,0.,0.,0.,1.\n,0.,1.",
        ["Nastran, in a relocated superelement"] = Relocated,
        ["Abaqus, with an include"] = "*Heading\n*NODE,\n NSET=ALL\n*INCLUDE, INPUT=nodes.inp\n*NODE PRINT\nU",
        ["Abaqus, with its data in a file"] = "** a comment\n*Node, input=\"nodes.inp\"",
        ["Abaqus, in a turned system"] = "*System\n10,0,0, 10,1,0\n10,0,1\n*Node\n2, 20, 30, 0",
        ["Abaqus, in a system that is reset"] = "*System\n5,5,5\n*Node\n1\n*System\n*Node\n2,1.e1,20.,30.,",
        ["Abaqus, cylindrical"] = "*System\n10,0,0\n*Node, system=C\n2, 20, 90, 30",
        ["Abaqus, spherical"] = "*System\n10,20,0\n*Node, system=S\n2, 30, 17, 90",
        ["Abaqus, in a moved and turned instance"] =
            "*Part, name=A\n*Node\n2,15,-10,0\n*End Part\n*Assembly\n*Instance, name=I, part=A\n5,0,30\n"
                + "0,0,0, 0,0,1, 90\n*End Instance\n*Node\n2,9",
        ["Ansys, with fields that touch"] = "/PREP7\nNBLOCK,6,SOLID,2,2\n(3i4,6e8.1e3)\n   1   0   0\n"
            + "   2   0   01.00E+012.00E+013.00E+01\nN,R5.3,LOC,-1,",
    };
}
