# Each pod has a lasting name, by which a resuming client finds it.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: telegld
spec:
  serviceName: telegld
  podManagementPolicy: Parallel
  selector:
    matchLabels: {app: telegld}
  template:
    metadata:
      labels: {app: telegld}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "9460"
    spec:
      automountServiceAccountToken: false
      # A little more than --drain-time.
      terminationGracePeriodSeconds: 620
      securityContext:
        runAsNonRoot: true
        fsGroup: 7460
        # An AMD or Intel render node keeps the host's group, whose number differs between hosts. Put yours here, from
        # `stat -c %g /dev/dri/renderD128` on each kind of host.
        supplementalGroups: [109]
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: telegld
          image: telegl-server
          args:
            - --listen=0.0.0.0:7460
            - --agent=0.0.0.0:7461
            - --metrics=0.0.0.0:9460
            - --proxy-protocol=yes
            - --log-format=json
            - --max-sessions=32
            - --drain-time=10min
          ports:
            - {name: telegl, containerPort: 7460}
            - {name: agent, containerPort: 7461}
            - {name: metrics, containerPort: 9460}
          resources:
            requests: {cpu: "4", memory: 8Gi, nvidia.com/gpu: "1"}
            limits: {memory: 16Gi, nvidia.com/gpu: "1"}
          startupProbe:
            httpGet: {path: /healthz, port: metrics}
            periodSeconds: 2
            failureThreshold: 40
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            timeoutSeconds: 5
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: config, mountPath: /etc/telegl, readOnly: true}
            - {name: cache, mountPath: /var/cache/telegld}
            - {name: run, mountPath: /run/telegl}
          env:
            - {name: TELEGLD_CONFIG, value: /etc/telegl/telegld.conf}
      volumes:
        - name: config
          secret: {secretName: telegl-tenants, defaultMode: 288} # 0440
        - name: cache
          emptyDir: {}
        - name: run
          emptyDir: {}
---
apiVersion: v1
kind: Service
metadata:
  name: telegld
spec:
  clusterIP: None
  # A draining or full pod must stay reachable, for its sessions to resume.
  publishNotReadyAddresses: true
  selector: {app: telegld}
  ports:
    - {name: telegl, port: 7460}
---
# Needs an adapter that serves sum(telegl_sessions) by pod as a custom metric.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: telegld
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: StatefulSet, name: telegld}
  minReplicas: 2
  maxReplicas: 8 # As many as haproxy.cfg lists.
  metrics:
    - type: Pods
      pods:
        metric: {name: telegl_sessions}
        target: {type: AverageValue, averageValue: "24"}
  behavior:
    scaleDown:
      stabilizationWindowSeconds: 900
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: telegld
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: telegld}
