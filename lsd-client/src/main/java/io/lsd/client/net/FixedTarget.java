package io.lsd.client.net;

import io.lsd.cc.ClusterMap;
import io.lsd.thrift.generated.TWelcome;
import java.io.IOException;
import org.apache.thrift.TException;

/** An unreplicated partition, which is always at the same address. */
record FixedTarget(ClusterMap cluster, int index, Credentials credentials) implements Target {
  @Override
  public void open(Connection connection) throws IOException, TException {
    TWelcome welcome = connection.open(address());
    if (!cluster.engine().name().equals(welcome.engine)) {
      throw new MismatchException(
          "it runs the engine " + welcome.engine + ", not " + cluster.engine().name());
    }
    boolean alone = cluster.partitions() == 1 && welcome.getAddressesSize() == 1;
    if (!alone && !cluster.addresses().equals(welcome.addresses)) {
      throw new MismatchException(
          "it belongs to the cluster " + welcome.addresses + ", not " + cluster.addresses());
    }
    if (welcome.partition != index) {
      throw new MismatchException("the server there is partition " + welcome.partition);
    }
  }

  private Address address() throws MismatchException {
    try {
      return Address.parse(cluster.addresses().get(index));
    } catch (IllegalArgumentException e) {
      throw new MismatchException(Connection.describe(e));
    }
  }

  @Override
  public String toString() {
    return cluster.describe(index);
  }
}
