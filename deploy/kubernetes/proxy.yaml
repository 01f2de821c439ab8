# The proxies hold no state: a session that one of them drops resumes through another.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: telegl-proxy
spec:
  replicas: 2
  selector:
    matchLabels: {app: telegl-proxy}
  template:
    metadata:
      labels: {app: telegl-proxy}
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 99
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: haproxy
          image: haproxy:2.6
          ports:
            - {name: telegl, containerPort: 7460}
          resources:
            requests: {cpu: 500m, memory: 256Mi}
            limits: {memory: 1Gi}
          readinessProbe:
            tcpSocket: {port: telegl}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: config, mountPath: /usr/local/etc/haproxy, readOnly: true}
      volumes:
        - name: config
          configMap: {name: telegl-proxy}
---
apiVersion: v1
kind: Service
metadata:
  name: telegl
spec:
  type: LoadBalancer
  # Keeps the clients' addresses, by which failed logins are counted.
  externalTrafficPolicy: Local
  selector: {app: telegl-proxy}
  ports:
    - {name: telegl, port: 7460}
