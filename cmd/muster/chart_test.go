package main

import (
	"cmp"
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	apps "k8s.io/api/apps/v1"
	autoscaling "k8s.io/api/autoscaling/v2"
	batch "k8s.io/api/batch/v1"
	core "k8s.io/api/core/v1"
	networking "k8s.io/api/networking/v1"
	policy "k8s.io/api/policy/v1"
	meta "k8s.io/apimachinery/pkg/apis/meta/v1"
	strictjson "sigs.k8s.io/json"
	"sigs.k8s.io/yaml"
)

var update = flag.Bool("update", false, "write the plain manifests from the chart")

const chart = "../../deploy/chart"

// The custom resources, with those of the fields in KEDA's and the Prometheus Operator's references that the chart uses.
type (
	custom[Spec any] struct {
		meta.TypeMeta   `json:",inline"`
		meta.ObjectMeta `json:"metadata"`
		Spec            Spec `json:"spec"`
	}
	reference struct {
		Name string `json:"name"`
	}
	scaledObject = custom[struct {
		ScaleTargetRef  reference `json:"scaleTargetRef"`
		MinReplicaCount int       `json:"minReplicaCount"`
		MaxReplicaCount int       `json:"maxReplicaCount"`
		PollingInterval int       `json:"pollingInterval"`
		CooldownPeriod  int       `json:"cooldownPeriod"`
		Advanced        struct {
			Config struct {
				Behavior autoscaling.HorizontalPodAutoscalerBehavior `json:"behavior"`
			} `json:"horizontalPodAutoscalerConfig"`
		} `json:"advanced"`
		Triggers []struct {
			Type              string    `json:"type"`
			MetricType        string    `json:"metricType"`
			AuthenticationRef reference `json:"authenticationRef"`
			Metadata          struct {
				URL           string `json:"url"`
				ValueLocation string `json:"valueLocation"`
				TargetValue   string `json:"targetValue"`
				AuthMode      string `json:"authMode"`
				AuthModes     string `json:"authModes"`
				UnsafeSsl     string `json:"unsafeSsl"`
			} `json:"metadata"`
		} `json:"triggers"`
	}]
	triggerAuthentication = custom[struct {
		SecretTargetRef []struct {
			Parameter string `json:"parameter"`
			Name      string `json:"name"`
			Key       string `json:"key"`
		} `json:"secretTargetRef"`
	}]
)

func objectsIn(t *testing.T, manifests string) (objects []any) {
	t.Helper()
	for document := range strings.SplitSeq(manifests, "\n---\n") {
		var kind meta.TypeMeta
		data, err := yaml.YAMLToJSONStrict([]byte(document))
		if err != nil || yaml.Unmarshal(data, &kind) != nil {
			t.Fatalf("%v in\n%s", err, document)
		}
		if kind.Kind == "" {
			continue
		}
		object := map[string]any{
			"v1 Secret": &core.Secret{}, "v1 Service": &core.Service{}, "apps/v1 StatefulSet": &apps.StatefulSet{}, "apps/v1 Deployment": &apps.Deployment{},
			"policy/v1 PodDisruptionBudget": &policy.PodDisruptionBudget{}, "networking.k8s.io/v1 NetworkPolicy": &networking.NetworkPolicy{},
			"batch/v1 CronJob": &batch.CronJob{}, "autoscaling/v2 HorizontalPodAutoscaler": &autoscaling.HorizontalPodAutoscaler{},
			"keda.sh/v1alpha1 ScaledObject": &scaledObject{}, "keda.sh/v1alpha1 TriggerAuthentication": &triggerAuthentication{},
			"monitoring.coreos.com/v1 ServiceMonitor": &custom[map[string]any]{}, "monitoring.coreos.com/v1 PrometheusRule": &custom[map[string]any]{},
		}[kind.APIVersion+" "+kind.Kind]
		if faults, err := strictjson.UnmarshalStrict(data, object); err != nil || faults != nil {
			t.Fatalf("%v: %v %v", kind, err, faults)
		}
		objects = append(objects, object)
	}
	return objects
}

func ofKind[T any](objects []any) (found []*T) {
	for _, object := range objects {
		if typed, ok := object.(*T); ok {
			found = append(found, typed)
		}
	}
	return found
}

// commandOf returns the environment and the arguments that a kubelet would give a container, in a pod that may belong to a Job.
func commandOf(c core.Container, pod, job string) (env, args []string) {
	fields := map[string]string{
		"metadata.name": pod, "metadata.labels['" + batch.JobNameLabel + "']": job, "metadata.labels['" + batch.ControllerUidLabel + "']": "uid-of-" + job,
	}
	var references []string
	for _, e := range c.Env {
		if e.ValueFrom != nil {
			e.Value = fields[e.ValueFrom.FieldRef.FieldPath]
		}
		env, references = append(env, e.Name+"="+e.Value), append(references, "$("+e.Name+")", e.Value)
	}
	for _, arg := range c.Args {
		args = append(args, strings.NewReplacer(references...).Replace(arg))
	}
	return env, args
}

// needs skips a test that lacks a program, unless NO_SKIPS is set.
func needs(t *testing.T, programs ...string) {
	t.Helper()
	for _, program := range programs {
		if _, err := exec.LookPath(program); err != nil && os.Getenv("NO_SKIPS") != "" {
			t.Fatal(err)
		} else if err != nil {
			t.Skip("needs", program)
		}
	}
}

func helm(t *testing.T, args ...string) (string, error) {
	needs(t, "helm")
	out, err := exec.Command("helm", args...).CombinedOutput()
	return string(out), err
}

func render(t *testing.T, values string, more ...string) string {
	t.Helper()
	out, err := helm(t, append([]string{"template", "muster", chart, "--namespace=muster", "--kube-version=1.30.0", "--set=" + values}, more...)...)
	if err != nil {
		t.Fatal(values, out)
	}
	return out
}

func TestChartLintsAndRenders(t *testing.T) {
	for values, count := range map[string]int{
		"logFormat=json": 8, "autoscaling.mode=keda,monitoring.serviceMonitor=true,monitoring.alerts=true,monitoring.labels.team=x": 13,
		"autoscaling.mode=hpa,coordinator.replicas=5,batch.enabled=true,batch.claim=c,batch.extraArgs={--gap=0.01}":                       10,
		"autoscaling.mode=hpa,autoscaling.hpa.metric=cpu,nats.existingSecret=n,networkPolicy.enabled=false,worker.nodeSelector.pool=spot": 7,
		"credentials.tls=false,credentials.existingSecret=s,coordinator.replicas=1,nats.url=nats://n:4222,image.pullSecrets[0].name=p":    7,
	} {
		if out, err := helm(t, "lint", "--strict", "--kube-version=1.30.0", chart, "--set="+values); err != nil {
			t.Errorf("%s: %s", values, out)
		}
		if got := len(objectsIn(t, render(t, values))); got != count {
			t.Errorf("%s: %d objects, want %d", values, got, count)
		}
	}
	for _, values := range []string{
		"coordinator.replicas=2", "worker.thread=4", "batch.enabled=true", "credentials.existingSecret=My_Secret", "nats.creds=user.creds",
		"coordinator.notifyCA.secret=a,coordinator.notifyCA.configMap=b",
	} {
		if _, err := helm(t, "template", chart, "--kube-version=1.30.0", "--set="+values); err == nil {
			t.Errorf("%s was accepted", values)
		}
	}
}

func TestChartRefusesANameThatKubernetesWouldNotTake(t *testing.T) {
	for _, name := range []string{"1muster", "night.shift"} {
		if out, err := helm(t, "template", name, chart, "--kube-version=1.30.0"); err == nil || !strings.Contains(out, "choose another") {
			t.Errorf("%s: got %.300s", name, out)
		}
	}
}

func TestChartTakesATagOfDigitsAsItIs(t *testing.T) {
	if out := render(t, "logFormat=json", "--values", file(t, "values.yaml", "image: {tag: 20261223}")); strings.Count(out, `"muster:20261223"`) != 2 {
		t.Errorf("got %s", regexp.MustCompile(`image: .*`).FindAllString(out, -1))
	}
}

func TestChartGivesWorkersTheirOwnTokenWhereThatWillDo(t *testing.T) {
	for values, want := range map[string]string{
		"logFormat=json": "worker-token", "credentials.existingSecret=s": "token", "credentials.existingSecret=s,credentials.roleTokens=true": "worker-token",
		"nats.url=nats://n:4222": "token", "nats.existingSecret=n,nats.ca=ca.pem": "token", "nats.existingSecret=n,nats.ca=system,nats.creds=u.creds": "worker-token",
	} {
		if items := ofKind[apps.Deployment](objectsIn(t, render(t, values)))[0].Spec.Template.Spec.Volumes[0].Secret.Items; items[0].Key != want {
			t.Errorf("%s: got %v", values, items)
		}
	}
	secret := ofKind[core.Secret](objectsIn(t, render(t, "logFormat=json")))[0].Data
	for _, role := range []string{"read", "submit", "worker", "monitor"} {
		if got := string(secret[role+"-token"]); got+"\n" != muster(t, "token", "--role", role, "--token", string(secret["token"])) {
			t.Errorf("the chart's token for %s is not muster's", role)
		}
	}
}

func TestChartsHPACountsTheWorkersOnce(t *testing.T) {
	metric := ofKind[autoscaling.HorizontalPodAutoscaler](objectsIn(t, render(t, "autoscaling.mode=hpa")))[0].Spec.Metrics[0].External.Metric
	if metric.Selector.MatchLabels["leader"] != "true" {
		t.Errorf("got %v", metric)
	}
}

func TestChartGivesTheCoordinatorsACAForNotices(t *testing.T) {
	for values, want := range map[string]string{
		"coordinator.notifyCA.secret=s": "Secret s, ca.crt", "coordinator.notifyCA.configMap=m,coordinator.notifyCA.key=root.pem": "ConfigMap m, root.pem",
		"logFormat=json": "", "coordinator.notifyCA=null": "", // as when an earlier release's values are reused
	} {
		pod := ofKind[apps.StatefulSet](objectsIn(t, render(t, values)))[0].Spec.Template.Spec
		sources := map[string]string{} // of each mounted file
		for _, mount := range pod.Containers[0].VolumeMounts {
			for _, v := range pod.Volumes {
				if s := v.Secret; v.Name == mount.Name && s != nil && s.Items != nil {
					sources[mount.MountPath+"/"+s.Items[0].Path] = "Secret " + s.SecretName + ", " + s.Items[0].Key
				} else if m := v.ConfigMap; v.Name == mount.Name && m != nil {
					sources[mount.MountPath+"/"+m.Items[0].Path] = "ConfigMap " + m.Name + ", " + m.Items[0].Key
				}
			}
		}
		got := ""
		for _, arg := range pod.Containers[0].Args {
			if path, given := strings.CutPrefix(arg, "--notify-ca="); given {
				got = cmp.Or(sources[path], "a file that is not mounted")
			}
		}
		if got != want {
			t.Errorf("%s: --notify-ca is %q, want %q", values, got, want)
		}
	}
}

// manifests are the plain ones, each with the values and the templates that it comes from.
var manifests = map[string][]string{
	"muster.yaml": {"autoscaling.mode=none"},
	"keda.yaml":   {"autoscaling.mode=keda,autoscaling.keda.verifyTLS=true,autoscaling.keda.clientSecret=muster-keda", "--show-only=templates/autoscaling.yaml"},
	"batch.yaml":  {"batch.enabled=true,batch.claim=muster-batch", "--show-only=templates/batch.yaml"},
}

// A manifest's first line has a hash of the chart and of itself, so that it is kept in step even without helm.
func TestPlainManifestsFollowTheChart(t *testing.T) {
	sources, files := sha256.New(), os.DirFS(chart)
	_ = fs.WalkDir(files, ".", func(path string, _ fs.DirEntry, _ error) error {
		content, _ := fs.ReadFile(files, path)
		sources.Write(content)
		return nil
	})
	stamped := func(body string) string {
		return fmt.Sprintf("# Made from the chart by: go test ./cmd/muster -run Manifests -update (%.8x)\n%s", sha256.Sum256(slices.Concat(sources.Sum(nil), []byte(body))), body)
	}
	for name, args := range manifests {
		path := "../../deploy/manifests/" + name
		if *update {
			_ = os.WriteFile(path, []byte(stamped(render(t, "credentials.existingSecret=muster,"+args[0], args[1:]...))), 0o644)
		}
		content, _ := os.ReadFile(path)
		if _, body, _ := strings.Cut(string(content), "\n"); string(content) != stamped(body) || len(objectsIn(t, body)) == 0 {
			t.Errorf("%s is out of step with the chart; run this test with -update", name)
		}
	}
}
