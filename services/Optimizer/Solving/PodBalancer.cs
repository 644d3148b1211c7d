using Grpc.Core;
using Grpc.Net.Client.Balancer;
using Microsoft.Extensions.Logging.Abstractions;

namespace FixtureMesh.Optimizer.Solving;

/// <summary>
/// Lets Grpc.Net.Client resolve the solvers' addresses and keep a connection to each, while <see cref="SolverPool"/>
/// chooses among them. The stock round-robin knows neither which pods are busy nor which are failing.
/// </summary>
internal sealed class PodBalancer(Action<string[]> onReady) : LoadBalancerFactory
{
    /// <summary>The header in which a call names its pod.</summary>
    public const string Header = "x-fixturemesh-pod";

    public override string Name => "fixturemesh-pods";

    public override LoadBalancer Create(LoadBalancerOptions options) => new Balancer(options.Controller, onReady);

    private sealed class Balancer(IChannelControlHelper controller, Action<string[]> onReady) : SubchannelsLoadBalancer(controller, NullLoggerFactory.Instance)
    {
        protected override SubchannelPicker CreatePicker(IReadOnlyList<Subchannel> readySubchannels)
        {
            Dictionary<string, Subchannel> byAddress = [];
            foreach (Subchannel ready in readySubchannels)
                byAddress[ready.GetAddresses()[0].ToString()] = ready;
            onReady([.. byAddress.Keys]);
            return new Picker(byAddress);
        }
    }

    private sealed class Picker(Dictionary<string, Subchannel> byAddress) : SubchannelPicker
    {
        public override PickResult Pick(PickContext context) =>
            context.Request?.Headers.TryGetValues(Header, out var named) != true ? PickResult.ForSubchannel(byAddress.Values.First())
            : byAddress.TryGetValue(named!.First(), out Subchannel? pod) ? PickResult.ForSubchannel(pod)
            : PickResult.ForFailure(new Status(StatusCode.Unavailable, "the solver is no longer connected"));
    }
}
