using System.Text.Json;
using System.Text.RegularExpressions;
using FixtureMesh.Hosting.Security;
using Grpc.Health.V1;
using Grpc.Net.Client;
using k8s;
using k8s.Models;

namespace FixtureMesh.Tests.EndToEnd.Operations;

public sealed class KubernetesTests(Postgres database) : IClassFixture<Postgres>, IDisposable
{
    private const string Laptop = "overlays/laptop";

    private readonly Cluster _cluster = new();

    public void Dispose() => _cluster.Dispose();

    [Theory]
    [InlineData]
    [InlineData("tls")]
    [InlineData("tls", "signing", "eventstoredb")]
    public async Task Manifests_Rendered_PassBothValidatorsAndAreLockedDown(params string[] components)
    {
        string yaml = await RenderAsync(components);

        List<object> all = KubernetesYaml.LoadAllFromString(yaml, strict: true);
        Assert.Equal(all.Count, (await ValidateAsync(yaml)).Succeeded().Out.Split('\n', StringSplitOptions.RemoveEmptyEntries).Length);
        V1PodTemplateSpec[] pods = PodsOf(all);
        Assert.Equal(5, pods.Length);
        Assert.Equal(components.Contains("eventstoredb") ? 0 : 1, Named<V1StatefulSet>(all, "postgres").Spec.Replicas);
        Assert.Empty(all.OfType<V1Secret>());

        // With TLS, the gateway has a certificate of its own.
        Assert.Equal(components.Length + (components.Contains("tls") ? 1 : 0), pods.SelectMany(pod => pod.Spec.Volumes)
            .Select(volume => volume.Secret?.SecretName).OfType<string>().Distinct().Count());
        Assert.All(pods, pod =>
        {
            V1Container container = Assert.Single(pod.Spec.Containers);
            Assert.True(pod.Spec.SecurityContext.RunAsNonRoot == true && container.SecurityContext.ReadOnlyRootFilesystem == true && container.Resources.Limits.Count == 2);
            Assert.Matches(@":\d", container.Image);
            Assert.Subset(
                container.VolumeMounts.Select(mount => mount.Name).ToHashSet(),
                pod.Spec.Volumes.Select(volume => volume.Name).ToHashSet());
            Assert.All(container.Env, setting => Assert.True(setting.Value is null != setting.ValueFrom is null));
            Assert.Equal(2, all.OfType<V1NetworkPolicy>().Count(policy => Selects(policy.Spec.PodSelector.MatchLabels, pod)));
        });
        Assert.All(all.OfType<V1Service>(), service => Assert.Subset(
            Assert.Single(pods, pod => Selects(service.Spec.Selector, pod))
                .Spec.Containers[0].Ports.Select(port => port.Name).ToHashSet(), service.Spec.Ports.Select(port => port.TargetPort.Value).ToHashSet()));
    }

    [Theory]
    [InlineData]
    [InlineData("tls", "signing", "eventstoredb")]
    public async Task Gateway_Rendered_GetsNoKeyOrStore_AndReachesOnlyTheOptimizer(params string[] components)
    {
        List<object> all = KubernetesYaml.LoadAllFromString(await RenderAsync(components));
        V1PodSpec pod = Named<V1Deployment>(all, "gateway").Spec.Template.Spec;
        V1Container container = pod.Containers.Single();
        IEnumerable<string> settings =
            all.OfType<V1ConfigMap>().Single().Data.Keys.Concat(container.Env.Select(setting => setting.Name));

        Assert.All(container.Env, setting => Assert.Null(setting.ValueFrom));
        Assert.All(container.EnvFrom, source => Assert.Null(source.SecretRef));
        Assert.DoesNotContain(settings, name => Regex.IsMatch(name, "(AUTH|SERVICE|SIGNING)_KEY|EVENTS|PASSWORD"));
        Assert.Equal(
            components.Contains("tls") ? ["fixturemesh-gateway-tls"] : [],
            pod.Volumes.Where(volume => volume.EmptyDir is null).Select(volume => volume.Secret?.SecretName));
        Assert.False(Named<V1ServiceAccount>(all, pod.ServiceAccountName).AutomountServiceAccountToken);
        Assert.Equal(["optimizer"], ReachedFrom(all, "gateway"));
        Assert.Contains("gateway", ReachedFrom(all, "optimizer"));
    }

    [Fact]
    public async Task CallersAddress_Rendered_StillLeadsToTheOptimizersOnBothPorts()
    {
        List<object> all = KubernetesYaml.LoadAllFromString(await RenderAsync());
        V1ServiceSpec service = Named<V1Service>(all, "optimizer").Spec;
        V1PodTemplateSpec pod = Named<V1Deployment>(all, "optimizer").Spec.Template;

        Assert.True(Selects(service.Selector, pod));
        Assert.Equal([7410, 7411], service.Ports.Select(port => port.Port));
        Assert.Contains(
            ("FIXTUREMESH_GATEWAY", "http://gateway:7410"),
            pod.Spec.Containers[0].Env.Select(setting => (setting.Name, setting.Value)));
    }

    [Fact]
    public async Task ReplicatedServices_Rendered_RollOutWithNoSpareRoom_AndLetUnreadyPodsBeEvicted()
    {
        List<object> all = KubernetesYaml.LoadAllFromString(await RenderAsync());

        Assert.All(["contact-solver", "optimizer", "gateway"], name =>
        {
            V1RollingUpdateDeployment rollout = Named<V1Deployment>(all, name).Spec.Strategy.RollingUpdate;
            Assert.Equal(("0", "1"), (rollout.MaxSurge.Value, rollout.MaxUnavailable.Value));
            Assert.Equal("AlwaysAllow", Named<V1PodDisruptionBudget>(all, name).Spec.UnhealthyPodEvictionPolicy);
        });
    }

    [Theory]
    [InlineData(".")]
    [InlineData(Laptop)]
    public async Task Volumes_Rendered_AreCountedByTheScheduler_AndNotWalkedAtEachStart(string folder)
    {
        List<object> all = KubernetesYaml.LoadAllFromString(await KustomizeAsync(Repository.At("k8s/" + folder)));

        Assert.All(PodsOf(all), pod => Assert.True(
            pod.Spec.Volumes.Sum(volume => volume.EmptyDir?.SizeLimit.ToDecimal())
            < pod.Spec.Containers[0].Resources.Requests["ephemeral-storage"].ToDecimal()));
        V1PodSpec models = Named<V1Deployment>(all, "model-store").Spec.Template.Spec;
        V1PodSpec history = Named<V1StatefulSet>(all, "postgres").Spec.Template.Spec;
        Assert.All([models, history], pod => Assert.Equal("OnRootMismatch", pod.SecurityContext.FsGroupChangePolicy));
    }

    [Theory]
    [InlineData("optimizer")]
    [InlineData("gateway")]
    public async Task CallersService_Rendered_SkipsOlderPods_WhichItsDeploymentStillReplaces(string name)
    {
        List<object> all = KubernetesYaml.LoadAllFromString(await RenderAsync());
        Dictionary<string, string> older = new() { ["app.kubernetes.io/name"] = name };

        Assert.False(Named<V1Service>(all, name).Spec.Selector.All(older.Contains));
        Assert.Equal(older, Named<V1Deployment>(all, name).Spec.Selector.MatchLabels);
    }

    [Fact]
    public async Task LaptopOverlay_Rendered_RunsTheSameImagesInOneCpuAndFiveGibibytes()
    {
        V1Container[] full = ContainersOf(await RenderAsync());
        V1Container[] small = ContainersOf(await KustomizeAsync(Repository.At("k8s/" + Laptop)));

        Assert.Equal(full.Select(container => container.Image), small.Select(container => container.Image));
        Assert.InRange(small.Sum(container => container.Resources.Requests["cpu"].ToDecimal()), 0, 1);
        Assert.InRange(small.Sum(container => container.Resources.Limits["memory"].ToDecimal()), 0, 5L << 30);

        static V1Container[] ContainersOf(string yaml) =>
            [.. PodsOf(KubernetesYaml.LoadAllFromString(yaml, strict: true)).Select(pod => pod.Spec.Containers[0])];
    }

    [Fact]
    public async Task Validators_OnBrokenManifests_EachCatchAFault()
    {
        string yaml = await RenderAsync();

        Assert.ThrowsAny<Exception>(() => KubernetesYaml.LoadAllFromString(yaml.Replace("readinessProbe", "readynessProbe"), strict: true));
        Assert.NotEqual(0, (await ValidateAsync(yaml.Replace("maxReplicas: 8", "maxReplicas: \"8\""))).Code);
    }

    [Fact]
    public async Task Executables_WithTheRenderedSettings_PassTheirProbesAndServeThePythonClientOverTls()
    {
        List<object> all = KubernetesYaml.LoadAllFromString(await RenderAsync("tls", "signing"));
        KeyPair signing = await KeyPair.MakeAsync(_cluster.Files, "key");
        (string certificate, _) = Certificates.WriteTo(_cluster.Files);
        File.Copy(certificate, _cluster.Files["ca.crt"]);
        Dictionary<string, string> secret = new() { ["service-key"] = Cluster.ServiceKey, ["auth-key"] = Cluster.AuthKey, ["postgres-password"] = Postgres.Password };
        Dictionary<string, int> ports = [];
        string Local(string host, object port) =>
            $"127.0.0.1:{(ports.TryGetValue($"{host}:{port}", out int known) ? known : ports[$"{host}:{port}"] = Child.FreePort())}";
        foreach (V1Container container in all.OfType<V1Deployment>().Select(workload => workload.Spec.Template.Spec.Containers[0]))
        {
            Dictionary<string, string> settings = new(all.OfType<V1ConfigMap>().Single(map => map.Name() == container.EnvFrom[0].ConfigMapRef.Name).Data);
            foreach (V1EnvVar setting in container.Env)
                settings[setting.Name] = setting.Value ?? (setting.ValueFrom.SecretKeyRef is { } reference ? secret[reference.Key] : "pod-0");
            string Mapped(string value) => container.VolumeMounts.Any(mount => value.StartsWith(mount.MountPath, StringComparison.Ordinal))
                ? _cluster.Files[Path.GetFileName(value)]
                : Regex.Replace(value.Replace("postgres:5432/fixturemesh", database.Url.Split('@')[1]),
                    @"(?<=//)([\w.-]+|\[::\]):(\d+)", found =>
                        Local(found.Groups[1].Value.Replace("[::]", container.Name), found.Groups[2].Value));
            string executable = Child.Built("FixtureMesh." + string.Concat(container.Name.Split('-').Select(word => char.ToUpperInvariant(word[0]) + word[1..])));
            Child started = await _cluster.StartAsync([executable], settings.ToDictionary(pair => pair.Key, pair => Mapped(pair.Value)));

            Assert.All(started.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries), line => Assert.Equal("Information", JsonElement.Parse(line).Text("LogLevel")));
            foreach (V1GRPCAction probe in new[] { container.StartupProbe, container.LivenessProbe, container.ReadinessProbe }.Select(probe => probe.Grpc))
            {
                using var channel = GrpcChannel.ForAddress("http://" + Local(container.Name, probe.Port));
                Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, (await new Health.HealthClient(channel).CheckAsync(new HealthCheckRequest { Service = probe.Service ?? "" })).Status);
            }
        }

        string stubs = Directory.CreateDirectory(_cluster.Files["stubs"]).FullName, address = Local("optimizer", 7410);
        (await Child.RunAsync("protoc",
            ["-I", "protos", $"--python_out={stubs}", $"--grpc_out={stubs}", "--plugin=protoc-gen-grpc=/usr/bin/grpc_python_plugin", .. Directory.GetFiles(Repository.At("protos"), "*.proto", SearchOption.AllDirectories).Select(file => Path.GetRelativePath(Repository.Root, file))],
            folder: Repository.Root)).Succeeded();
        ToolResult python = await Child.RunAsync("/usr/bin/python3", [Repository.At("examples/python/optimize.py"), address.Replace("127.0.0.1", "localhost"), "from-python"],
            [new("PYTHONPATH", stubs), new("FIXTUREMESH_TOKEN", Cluster.Token(Access.Submitter)), new("FIXTUREMESH_TLS_CA", certificate), new("no_proxy", "localhost"), new("GRPC_DNS_RESOLVER", "native")]);

        V1.Verdict verdict = await _cluster.Client("https://" + address, Access.Auditor, certificate)
            .VerifyAsync("from-python", python.Succeeded().Out.Trim()[^64..]);
        Assert.Equal(("", V1.Signatures.IdOf(V1.Signatures.PublicKeysIn(File.ReadAllText(signing.Public))[0])),
            (verdict.Problem, verdict.SigningKeyId));
        Assert.StartsWith($"fasten {string.Join(",", verdict.Layout)}; largest gap {verdict.Measures.MaxGap:F4} mm", python.Out);
        await Assert.ThrowsAsync<Grpc.Core.RpcException>(() => _cluster.Client("https://" + address).GetAsync("from-python"));

        // This goes to the optimizer, back to the gateway for the drawing, and to the optimizer for its content.
        using var sheet = new MemoryStream();
        await _cluster.Client("https://" + Local("gateway", 7410), Access.Auditor, certificate)
            .ExportAsync("from-python", V1.ExportFormat.Sheet, sheet);
        Assert.Equal("%PDF"u8, sheet.ToArray().AsSpan(0, 4));
    }

    private static V1PodTemplateSpec[] PodsOf(List<object> all) =>
    [
        .. all.OfType<V1Deployment>().Select(workload => workload.Spec.Template),
        .. all.OfType<V1StatefulSet>().Select(workload => workload.Spec.Template),
    ];

    private static bool Selects(IDictionary<string, string> selector, V1PodTemplateSpec pod) => selector.All(pod.Metadata.Labels.Contains);

    private static T Named<T>(List<object> all, string name)
        where T : IKubernetesObject<V1ObjectMeta> => all.OfType<T>().Single(each => each.Name() == name);

    /// <summary>The pods that a pod may call, by its own policy and by theirs.</summary>
    private static IEnumerable<string> ReachedFrom(List<object> all, string caller)
    {
        static string? NameOf(V1NetworkPolicyPeer peer) => peer.PodSelector?.MatchLabels["app.kubernetes.io/name"];
        bool Admits(string callee) => Named<V1NetworkPolicy>(all, callee).Spec.Ingress
            .SelectMany(rule => rule.FromProperty).Any(peer => NameOf(peer) == caller);

        return Named<V1NetworkPolicy>(all, caller).Spec.Egress
            .SelectMany(rule => rule.To?.Select(NameOf) ?? [null])
            .Where(callee => callee is null || Admits(callee))
            .Select(callee => callee ?? "anywhere");
    }

    private Task<ToolResult> ValidateAsync(string yaml) =>
        Child.RunAsync("node", [Repository.At("tests/EndToEnd/Operations/validate-manifests.mjs"),
            _cluster.Files.Write("rendered.yaml", yaml)]);

    /// <summary>Renders k8s/ as an operator would, with some of its components switched on.</summary>
    private async Task<string> RenderAsync(params string[] components)
    {
        foreach (string file in Directory.GetFiles(Repository.At("k8s"), "*.yaml", SearchOption.AllDirectories))
            _cluster.Files.Write(Path.GetRelativePath(Repository.Root, file), File.ReadAllText(file));
        File.AppendAllText(_cluster.Files["k8s/kustomization.yaml"], $"components: [{string.Join(", ", components.Select(name => "components/" + name))}]\n");
        return await KustomizeAsync(_cluster.Files["k8s"]);
    }

    private async Task<string> KustomizeAsync(string folder) =>
        (await Child.RunAsync("kubectl", ["kustomize", folder], [new("KUBECONFIG", _cluster.Files["no-cluster"])]))
        .Succeeded().Out;
}
