using FixtureMesh.Documents;
using FixtureMesh.Hosting.Calls;
using FixtureMesh.Sdk;
using FixtureMesh.V1;

namespace FixtureMesh.Gateway.Routes;

/// <summary>What GetTrends answers, as a table to download.</summary>
internal static class TrendFile
{
    public static async Task SendAsync(HttpContext http, FixtureMeshClient client)
    {
        IQueryCollection query = http.Request.Query;
        (int aircraft, bool plans) = (0, false);
        Refusal.Unless(!query.ContainsKey("aircraft") || int.TryParse(query["aircraft"], out aircraft), "aircraft",
            "must be a number");
        Refusal.Unless(
            !query.ContainsKey("plans") || bool.TryParse(query["plans"], out plans), "plans", "must be true or false");
        var request = new GetTrendsRequest
        {
            JointName = query["jointName"].Concat(query["joint_name"]).FirstOrDefault() ?? "",
            Aircraft = aircraft,
            Labels = { query["labels"].OfType<string>() },
            Plans = plans,
        };
        GetTrendsResponse trends = await client.Trends.GetTrendsAsync(request, cancellationToken: http.RequestAborted);

        IHeaderDictionary headers = http.Response.Headers;
        (headers.ContentType, headers.XContentTypeOptions) = ("text/csv; charset=utf-8", "nosniff");
        (headers.CacheControl, headers.ContentDisposition) = ("no-store", "attachment; filename=\"trends.csv\"");
        await http.Response.WriteAsync(TrendTable.Of(trends), http.RequestAborted);
    }
}
