namespace FixtureMesh.Tests.EndToEnd;

/// <summary>Each test runs itself again in a second runner, where it hangs.</summary>
public class TimeLimitTests
{
    private const string HangSetting = "FIXTUREMESH_TEST_HANG";

    private static bool MustHang => Environment.GetEnvironmentVariable(HangSetting) is not null;

    [Fact]
    public void SynchronousTest_ThatHangs_FailsByItsName()
    {
        if (MustHang)
            Thread.Sleep(Timeout.Infinite);

        RequireNamedAsHung();
    }

    [Theory]
    [InlineData("its row")]
    public async Task AsynchronousRow_ThatHangs_FailsByItsName(string row)
    {
        if (MustHang)
            await Task.Delay(Timeout.Infinite);

        Assert.Contains(row, RequireNamedAsHung());
    }

    private static string RequireNamedAsHung()
    {
        string test = $"{typeof(TimeLimitTests)}.{TestContext.Current.TestMethod!.MethodName}";
        object[] words = [typeof(TimeLimitTests).Assembly.Location, "-method", test, "-noColor"];

        ToolResult result =
            Child.RunAsync("dotnet", words, [new(HangSetting, "1"), new(TimeLimit.Setting, "1")]).Result;

        Assert.Equal(1, result.Code);
        Assert.Matches($@"{test}.*\[FAIL\]\s+Test execution timed out after 1000 milliseconds", result.Out);
        return result.Out;
    }
}
