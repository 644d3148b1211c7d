using FixtureMesh.Hosting.Transport;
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
    public const string Header = Peers.PodHeader;

    public override string Name => "fixturemesh-pods";

    public override LoadBalancer Create(LoadBalancerOptions options) =>
        new Balancer(new Controller(options.Controller, onReady), onReady);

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

    /// <summary>
    /// While no pod is connected, the stock balancer holds calls back, or fails them as INTERNAL with "Unknown error".
    /// That state passes, so here they fail at once, as calls that may be repeated.
    /// </summary>
    private sealed class Controller(IChannelControlHelper channel, Action<string[]> onReady) : IChannelControlHelper
    {
        public Subchannel CreateSubchannel(SubchannelOptions options) => channel.CreateSubchannel(options);

        public void RefreshResolver() => channel.RefreshResolver();

        public void UpdateState(BalancerState state)
        {
            if (state.Picker is not Picker)
                onReady([]);
            channel.UpdateState(state.Picker is Picker ? state : new(state.ConnectivityState, new Picker([])));
        }
    }

    private sealed class Picker(Dictionary<string, Subchannel> byAddress) : SubchannelPicker
    {
        public override PickResult Pick(PickContext context)
        {
            // The channel's own first connection names no pod.
            string? address = context.Request?.Headers.TryGetValues(Header, out var named) == true
                ? named!.First()
                : byAddress.Keys.FirstOrDefault();
            return byAddress.TryGetValue(address ?? "", out Subchannel? pod)
                ? PickResult.ForSubchannel(pod)
                : PickResult.ForFailure(new Status(StatusCode.Unavailable, "it is no longer connected"));
        }
    }
}
