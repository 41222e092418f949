# A CATS experiment as a KubeRay job: kubectl apply -f kuberay.yaml
# The image must hold CATS, ray[default], and bash and wget for KubeRay's probes. It should hold
# ~/ray_bootstrap_config.yaml with the content {}. The claim cats-results must exist.
apiVersion: ray.io/v1
kind: RayJob
metadata:
  name: cats-sweep
spec:
  entrypoint: cats run +experiment=sweep instances=500 output=/results ray.wait_seconds=900
  shutdownAfterJobFinishes: true
  rayClusterSpec:
    rayVersion: "2.61.0"  # That of the image. KubeRay makes a token only with this and the next.
    authOptions: {mode: token}
    enableInTreeAutoscaling: true
    headGroupSpec:
      rayStartParams:
        num-cpus: "0"  # The head only drives.
        disable-usage-stats: "true"
      template:
        spec:
          containers:
            - name: head
              image: cats:latest
              resources:
                requests: {cpu: "2", memory: 8Gi}
                limits: {cpu: "2", memory: 8Gi}
              volumeMounts:
                - {name: results, mountPath: /results}
          volumes:
            - name: results
              persistentVolumeClaim: {claimName: cats-results}
    workerGroupSpecs:
      - groupName: solvers
        replicas: 0
        minReplicas: 0
        maxReplicas: 64
        rayStartParams: {}
        template:
          spec:
            containers:
              - name: worker
                image: cats:latest
                resources:  # Equal, so that no solve is starved of its core.
                  requests: {cpu: "16", memory: 32Gi}
                  limits: {cpu: "16", memory: 32Gi}
