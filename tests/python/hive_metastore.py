"""Hive's own metastore from Spark's JARs, behind Thrift. Its usual launcher would listen on every address.

Usage: hive_metastore.py PORT FOLDER
"""

import sys

from py4j.java_gateway import GatewayParameters, JavaGateway, launch_gateway

from mwhistory.engines.spark import jars
from mwhistory.engines.spark.java import find_java
from mwhistory.engines.spark.session import s3_settings

port, folder = int(sys.argv[1]), sys.argv[2]
classpath = ":".join(map(str, [jars.spark_home() / "jars/*", *jars.resolve(jars.S3)]))
options = [f"-Dderby.system.home={folder}", "-XX:TieredStopAtLevel=1", "--add-opens=java.base/java.net=ALL-UNNAMED"]
gateway = launch_gateway(classpath=classpath, javaopts=options, java_path=find_java(), die_on_exit=True, cwd=folder)
jvm = JavaGateway(gateway_parameters=GatewayParameters(port=gateway)).jvm
hive, thrift = jvm.org.apache.hadoop.hive, jvm.org.apache.thrift
conf = hive.conf.HiveConf()
for name, value in {
    "datanucleus.schema.autoCreateAll": "true",
    "hive.metastore.schema.verification": "false",
    "hive.metastore.warehouse.dir": f"{folder}/warehouse",
    **{name.removeprefix("spark.hadoop."): value for name, value in s3_settings().items()},
}.items():
    conf.set(name, value)
handler = hive.metastore.RetryingHMSHandler.getProxy(
    conf, hive.metastore.HiveMetaStore.HMSHandler("test", conf, False), False
)
socket = thrift.transport.TServerSocket(jvm.java.net.InetSocketAddress("127.0.0.1", port))
arguments = thrift.server.TThreadPoolServer.Args(socket).processor(hive.metastore.TSetIpAddressProcessor(handler))
print("ready", flush=True)
thrift.server.TThreadPoolServer(arguments).serve()
