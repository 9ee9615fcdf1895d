p.k=1; p.n=1; o=odeset('RelTol',1e-8,'AbsTol',1e-10);
[t,y]=ode45(@(t,y)rhs(t,y,p),linspace(0,1,3),[1 0],o); show(y)
[t,y,te]=ode45(@(t,y)rhs(t,y,p),[0 2],[1;0],odeset(o,'Events',@ev)); show(round(te*100))
kg=linspace(.1,1,4); V=zeros(4,1); for it=1:5, C=kg'.^.3-kg; U=log(max(C,1e-9)); U(C<=0)=-Inf; [V,g]=max(U+.9*V',[],2); end, show(V,kg(g))
Pm=[.9 .1;.2 .8]; [E,D]=eig(Pm'); [~,i]=max(diag(D)); show(E(:,i)/sum(E(:,i)), Pm^50, cumsum(Pm,2))
T=zeros(2,2,2); T(1,:,2)=[1 2]; T(:,:,3)=eye(2); show(size(T), squeeze(T(1,2,:)), max(T,[],3), mean(T,3), cat(3,1,2), ndims(T))
show(polyfit([1 2 3]',[2 4 7]',1), interp1([1 2],[1 2;3 4],1.5), quad(@(x)x.^2,0,1), fix(7/2), floor(-0.5), corrcoef([1 2 3],[1 2 4]), fliplr(1:3), norm([3 4]), isreal(1))
a.b=1; b=a; b.b=2; c={a}; c{1}.b=3; show(a.b,b.b,c{1}.b, isstruct(a), numel(c), class(c), func2str(@sin))
function dy=rhs(t,y,p)
 dy=zeros(2,1); r=p.k*y(1)^p.n; dy(1)=-r; dy(2)=r;
end
function [v,t,d]=ev(t,y), v=y(1)-.5; t=1; d=-1; end
