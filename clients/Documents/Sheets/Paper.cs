namespace FixtureMesh.Documents.Sheets;

internal enum Paper
{
    A4,
    Letter,
}
